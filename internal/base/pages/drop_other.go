//go:build !linux

package pages

func dropPages([]byte) {}
