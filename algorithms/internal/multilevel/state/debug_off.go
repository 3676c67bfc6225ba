//go:build !debug

package state

const debug = false
