package bench

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"

	"pgem/bench/internal/launch"
	"pgem/bench/internal/peer"
)

//go:embed parmetis/driver.c
var driverSource []byte

var errNoProgram = errors.New("cannot find the program")

// findProgram looks in the prefix, on the PATH and beside pgem. The path is absolute, for the sake of other nodes.
func (c *comparison) findProgram(name string) (string, error) {
	places := []string{name}
	if filepath.Base(name) == name {
		places = append(places, filepath.Join(filepath.Dir(c.session.program), name))
		if c.Prefix != "" {
			places = append([]string{filepath.Join(c.Prefix, "bin", name)}, places...)
		}
	}
	for _, place := range places {
		if path, err := exec.LookPath(place); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("%w %s", errNoProgram, name)
}

// findDriver returns the ParMETIS driver. If it had to build it, it also says from which installation.
func (c *comparison) findDriver(ctx context.Context) (string, peer.Installation, error) {
	driver, absent := c.findProgram(c.Driver)
	if absent == nil || c.Driver != DefaultDriver {
		return driver, "", absent
	}
	var candidates []peer.Installation
	if prefix, err := filepath.Abs(c.Prefix); c.Prefix != "" && err == nil {
		candidates = append(candidates, peer.Installation(prefix))
	}
	if program, err := c.findProgram("parmetis"); err == nil {
		candidates = append(candidates, peer.InstallationOf(program))
	}
	for _, installation := range candidates {
		if installation.HasParMETIS() {
			driver = filepath.Join(c.scratch, DefaultDriver)
			return driver, installation, installation.BuildDriver(ctx, driverSource, driver)
		}
	}
	return "", "", fmt.Errorf("%w, nor a ParMETIS to build it for; install that, and give --prefix", absent)
}

// peerLauncher returns the launcher of an installation's programs. It places ranks as pgem's does.
func (c *comparison) peerLauncher(ctx context.Context, installation peer.Installation) (launcher *launch.Launcher, err error) {
	switch own := installation.Launcher(); {
	case len(c.PeerLauncher) > 0:
		launcher, err = launch.Find(ctx, c.PeerLauncher)
	case own != "":
		if launcher, err = c.session.launcher.Substitute(ctx, own); err != nil {
			err = fmt.Errorf("%w; give --peer-launcher", err)
		}
	case c.refusesLauncher():
		err = errors.New("it needs a launcher")
	default:
		launcher, err = c.findLauncher(ctx)
	}
	if err != nil {
		return nil, err
	}
	return launcher, launcher.Place(launch.Placement(c.session.Placement))
}
