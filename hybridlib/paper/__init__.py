"""The examples, properties, studies and claims of Møllersen, Dhar and Godtliebsen (2016)."""
