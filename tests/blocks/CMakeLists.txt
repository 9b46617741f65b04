# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_pickup_tests()
dealpw_add_cases(large_cells RANKS 3)
