# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_pickup_tests()
dealpw_add_cases(hard_cases RANKS 2 3 5 7)
dealpw_add_cases(properties RANKS 3)
