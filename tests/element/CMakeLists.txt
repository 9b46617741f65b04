dealpw_pickup_tests()
dealpw_add_cases(fe_plane_wave)
