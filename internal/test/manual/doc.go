// Package manual has only tests. They keep the README, CONTRIBUTING.md and the pages under docs/ true:
// Go code is quoted from the repository, commands print what is shown, and links lead somewhere.
package manual
