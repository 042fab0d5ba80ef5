"""Bodies made of closed sections, and the one kernel that cuts them with a plane."""
