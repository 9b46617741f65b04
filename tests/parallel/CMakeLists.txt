dealpw_pickup_tests()
