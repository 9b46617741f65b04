dealpw_pickup_tests()
dealpw_add_cases(subdomains RANKS 3)
