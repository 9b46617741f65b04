dealpw_pickup_tests()
dealpw_add_cases(sources RANKS 3)
