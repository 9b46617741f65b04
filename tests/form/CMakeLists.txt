dealpw_pickup_tests()
dealpw_add_cases(form RANKS 2 3)
