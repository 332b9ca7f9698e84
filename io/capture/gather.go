package capture

import (
	"cmp"
	"io"
	"slices"
)

const (
	// maxRun bounds, in bytes, the run of snapshots and the run of sensors that
	// one read covers.
	maxRun = 512 << 10
	// maxGap is the most unwanted bytes that are cheaper to read than to skip.
	maxGap = 4 << 10

	minTile, maxTile = 256 << 10, 16 << 20 // bytes
	maxTileRows      = 1 << 18
	tilePerSensor    = 16 << 10 // bytes: a read of this size is worth its system call
)

// place is a snapshot or a sensor: its byte offset in the source and in a tile.
type place struct{ from, to int64 }

// gatherer collects a plane's values in the order of the capture,
// whatever order they are stored in. It fills a tile of snapshots at a time.
//
// A value lies at the offset of its snapshot plus that of its sensor. Both are
// sorted and split into runs of near neighbours, and one read fetches a run of
// snapshots for a run of sensors. That is one read for many snapshots in C
// order, and one a sensor in Fortran order.
type gatherer struct {
	source   io.ReaderAt
	view     *view
	plane    plane
	sensors  [][]place // in runs
	reach    int64     // the bytes in the longest of those runs
	rowBytes int
	tileRows int

	pending spans // the snapshots not yet gathered
	rows    []place
	tile    []byte
	window  []byte
}

// gather returns a reader of p's values in the order of v. If p is a stream,
// v.streams must hold, and source is read at rising offsets.
func gather(source io.ReaderAt, v *view, p plane) io.Reader {
	width := p.typ.Width()
	g := &gatherer{source: source, view: v, plane: p, rowBytes: width * len(v.sensors), pending: slices.Clone(v.rows)}
	sensors := make([]place, len(v.sensors))
	for i, offset := range v.sensors {
		sensors[i] = place{from: offset * p.pitch, to: int64(i * width)}
	}
	gap := int64(maxGap)
	if p.stream != nil {
		gap = maxRun
	}
	g.sensors = splitRuns(sensors, gap)
	for _, run := range g.sensors {
		g.reach = max(g.reach, run[len(run)-1].from-run[0].from)
	}
	tile := min(max(tilePerSensor*len(sensors), minTile), maxTile)
	if len(v.axes) > 1 || len(v.rows) > 1 {
		tile = maxTile // neighbours in the file may be far apart in the capture
	}
	g.tileRows = min(tile/g.rowBytes, maxTileRows)
	return &batchReader{next: g.nextTile}
}

// streams reports whether the capture can be gathered from p in one pass.
func (v *view) streams(p plane) bool { return v.forward() && v.reach()*p.pitch <= maxRun }

// splitRuns sorts places by their offset in the source, and splits them where
// neighbours are over gap apart or a run would be longer than maxRun.
func splitRuns(places []place, gap int64) (runs [][]place) {
	slices.SortFunc(places, func(a, b place) int { return cmp.Compare(a.from, b.from) })
	first := 0
	for i := 1; i < len(places); i++ {
		if places[i].from-places[i-1].from > gap || places[i].from-places[first].from > maxRun {
			runs, first = append(runs, places[first:i]), i
		}
	}
	return append(runs, places[first:])
}

// nextRows sets g.rows to the snapshots of the next tile.
func (g *gatherer) nextRows() {
	g.rows = g.rows[:0]
	for len(g.pending) > 0 && len(g.rows) < g.tileRows {
		s := &g.pending[0]
		from := g.plane.start + g.view.rowOffset(s.start)*g.plane.pitch
		g.rows = append(g.rows, place{from: from, to: int64(len(g.rows) * g.rowBytes)})
		if s.start, s.count = s.start+s.step, s.count-1; s.count == 0 {
			g.pending = g.pending[1:]
		}
	}
}

func (g *gatherer) nextTile() ([]byte, error) {
	if len(g.pending) == 0 {
		return nil, io.EOF
	}
	g.nextRows()
	g.tile = resize(g.tile, len(g.rows)*g.rowBytes)
	for _, rows := range splitRuns(g.rows, g.reach+maxGap) {
		for _, sensors := range g.sensors {
			done, err := g.fetch(rows, sensors)
			if err == io.EOF && g.plane.size < 0 {
				// A stream of unknown length has ended. Its snapshots are in order.
				g.pending = nil
				return g.tile[:rows[done].to], nil
			}
			if err == io.EOF {
				return nil, errShrunk
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return g.tile, nil
}

// fetch copies a run of snapshots of a run of sensors into the tile. If the
// source ends first, it returns how many snapshots were whole, and io.EOF.
func (g *gatherer) fetch(rows, sensors []place) (done int, err error) {
	width := g.plane.typ.Width()
	start := rows[0].from + sensors[0].from
	tail := sensors[len(sensors)-1].from + int64(width) - start
	g.window = resize(g.window, int(rows[len(rows)-1].from+tail))
	n, err := g.source.ReadAt(g.window, start)
	if n == len(g.window) {
		err = nil
	}
	for len(rows) > 0 && rows[len(rows)-1].from+tail > int64(n) {
		rows = rows[:len(rows)-1]
	}
	for some := range slices.Chunk(rows, 256) { // so that they stay in cache from one sensor to the next
		for _, s := range sensors {
			scatter(g.tile[s.to:], g.window, s.from-start, some, width)
		}
	}
	return len(rows), err
}

// scatter copies width bytes from src[shift+from:] to dst[to:] for each place.
// The common widths are spelt out, as a copy of fixed size needs no call.
func scatter(dst, src []byte, shift int64, places []place, width int) {
	switch width {
	case 2:
		for _, p := range places {
			*(*[2]byte)(dst[p.to:]) = [2]byte(src[shift+p.from:])
		}
	case 4:
		for _, p := range places {
			*(*[4]byte)(dst[p.to:]) = [4]byte(src[shift+p.from:])
		}
	case 8:
		for _, p := range places {
			*(*[8]byte)(dst[p.to:]) = [8]byte(src[shift+p.from:])
		}
	default:
		for _, p := range places {
			copy(dst[p.to:][:width], src[shift+p.from:])
		}
	}
}

// batchReader is an io.Reader of the bytes that next returns.
type batchReader struct {
	next   func() ([]byte, error)
	unread []byte
}

func (r *batchReader) Read(p []byte) (n int, err error) {
	for len(r.unread) == 0 {
		if r.unread, err = r.next(); err != nil {
			return 0, err
		}
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// resize returns a buffer of n bytes, in b's memory if that is enough.
func resize(b []byte, n int) []byte { return slices.Grow(b[:0], n)[:n] }
