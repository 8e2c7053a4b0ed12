"""What a sequential plan is measured against: fixed-size tests, and the steps of Wald's theory."""
