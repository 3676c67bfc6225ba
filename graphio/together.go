package graphio

import (
	"errors"
	"io"

	"pgem/comm"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/output"
)

// Together runs write, and gives the files that g writes meanwhile their names only if all of them
// are whole. write must return the same on all ranks. Collective.
func (g *Graph) Together(c comm.Comm, write func() error) error {
	if g.pending != nil {
		return write()
	}
	pending := &pendingOutputs{}
	defer func() {
		for _, w := range pending.writers {
			w.Discard()
		}
		g.pending = nil
	}()
	g.pending = pending
	if err := write(); err != nil {
		return err
	}
	return output.Publish(c, pending.stale, pending.writers...)
}

// pendingOutputs are files that are yet to take their names, and those that they make obsolete.
type pendingOutputs struct {
	writers []*output.Writer
	stale   []string
}

// create starts an output within Together. The caller must pass it to output.Finish.
func (g *Graph) create(c comm.Comm, path string) *output.Writer {
	w := output.Create(c, path, g.tuning.writeBlock)
	g.pending.writers = append(g.pending.writers, w)
	return w
}

// WriteText gives any other output the care that graphs and labels get. Only rank 0 calls
// write. Collective.
func WriteText(c comm.Comm, path string, write func(io.Writer) error) error {
	return (&Graph{tuning: defaultTuning()}).WriteText(c, path, write)
}

// WriteText is the function of that name, for use within Together. Collective.
func (g *Graph) WriteText(c comm.Comm, path string, write func(io.Writer) error) error {
	return g.Together(c, func() (err error) {
		w := g.create(c, path)
		if c.Rank() == 0 {
			err = write(textWriter{w})
		}
		if err = comm.Agree(c, err); err != nil {
			return err
		}
		return output.Finish(c, w)
	})
}

// ReadText gives any other input the decoding that graphs and labels get. Only rank 0 calls read,
// whose error gets the file's name. Collective.
func ReadText(c comm.Comm, path string, read func(io.Reader) error) error {
	file, err := input.Open(c, path, defaultTuning().minChunk)
	if err != nil {
		return err
	}
	defer file.Close()
	switch {
	case file.InParts():
		err = errors.New("it must be one file")
	case c.Rank() == 0:
		err = read(file.Stream())
	}
	if err != nil {
		err = file.Errorf(0, "%w", input.Cause(err))
	}
	return comm.Agree(c, err)
}

// textWriter never fails: an output keeps its first error until it is finished.
type textWriter struct{ *output.Writer }

func (w textWriter) Write(text []byte) (int, error) {
	w.Put(text)
	return len(text), nil
}
