"""The chance that a plan succeeds, by formula and by simulation, under each rule."""
