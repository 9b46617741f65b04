dealpw_pickup_tests()
dealpw_add_cases(paper RANKS 2 3)
