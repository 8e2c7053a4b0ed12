"""The fixed-size tests with which a sequential plan is compared."""
