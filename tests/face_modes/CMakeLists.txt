# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_add_cases(closed_forms RANKS 3)
dealpw_add_cases(random_media)
