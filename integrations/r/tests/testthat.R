testthat::test_check("phibp")
