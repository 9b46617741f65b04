# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_pickup_tests()
dealpw_add_cases(direct RANKS 3)
dealpw_add_cases(paper RANKS 2 3)
