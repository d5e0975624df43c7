"""What every solver of relations takes and gives, and the tests on counts that they share."""
