module example.com/released

go 1.26

require barscheck v0.0.0

replace barscheck => ../../..

// As in barscheck's own go.mod, so that the test downloads nothing more.
replace github.com/tidwall/pretty => github.com/tidwall/pretty v1.1.0
