package main

import "github.com/urfave/cli/v2"

// setFlag overrides keys of the problem file; read it with c.StringSlice("set").
func setFlag() cli.Flag {
	return &cli.StringSliceFlag{
		Name:  "set",
		Usage: "override a dotted key of the problem file, as `KEY=VALUE`; may be repeated",
	}
}

// iterFlag chooses an iteration. With an empty fallback the flag is required;
// otherwise the fallback tells the help what the command takes instead.
func iterFlag(fallback string) cli.Flag {
	return &cli.IntFlag{
		Name:        "iter",
		Usage:       "work on iteration `N`, counting from 0",
		Required:    fallback == "",
		DefaultText: fallback,
	}
}
