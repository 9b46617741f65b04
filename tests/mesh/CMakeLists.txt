# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_add_cases(mesh_files)
dealpw_add_cases(readers)
