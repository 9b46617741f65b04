# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_add_cases(surface_files)
dealpw_add_cases(bodies RANKS 3)
