package chart

import (
	"fmt"
	"image"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// CheckName returns an error unless the path's extension is that of a format.
func CheckName(path string) error {
	if !slices.Contains([]string{".svg", ".png", ".pdf"}, extension(path)) {
		return fmt.Errorf("cannot plot to %q: the extension must be .svg, .png or .pdf", path)
	}
	return nil
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func newCanvas(path string, width, height vg.Length) vg.CanvasWriterTo {
	switch extension(path) {
	case ".png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))}
	case ".pdf":
		return pdfCanvas{vgpdf.New(width, height)}
	}
	return svgCanvas{vgsvg.New(width, height)}
}

type svgCanvas struct{ *vgsvg.Canvas }

// WriteTo mends vgsvg's output. It calls its PNG images JPEG, so that some viewers leave them
// out; does not stretch them to their place; and names no font for a reader who lacks Liberation.
func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var svg strings.Builder
	if _, err := c.Canvas.WriteTo(&svg); err != nil {
		return 0, err
	}
	written, err := strings.NewReplacer(
		`<image `, `<image preserveAspectRatio="none" `,
		`"data:image/jpg;`, `"data:image/png;`,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).WriteString(w, svg.String())
	return int64(written), err
}

type pdfCanvas struct{ *vgpdf.Canvas }

// FillString encodes text as the fonts expect. vgpdf would pass them UTF-8.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	var encoded []byte
	for _, r := range s {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	c.Canvas.FillString(face, at, string(encoded))
}

// DrawImage turns over what vgpdf would draw upside down.
func (c pdfCanvas) DrawImage(area vg.Rectangle, picture image.Image) {
	bounds := picture.Bounds()
	turned := image.NewRGBA(bounds)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			turned.Set(x, y, picture.At(x, bounds.Min.Y+bounds.Max.Y-1-y))
		}
	}
	c.Canvas.DrawImage(area, turned)
}
