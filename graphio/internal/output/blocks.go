package output

import (
	"pgem/comm"
	"pgem/internal/base/pages"
)

// cutter cuts a stream into blocks of one size, wherever its pieces lie and however long they
// are. The blocks are thus the same at any rank count.
type cutter struct {
	size int
	// use gets one block or more, and their place in the stream.
	use func(blocks []byte, at int64)

	// Between collectives, rank 0 has the stream's unfinished block, and knows where it starts.
	open []byte
	at   int64
	mail *comm.Mailbox[byte]
}

// add continues the stream on rank 0 alone.
func (k *cutter) add(text []byte) {
	if missing := k.size - len(k.open); len(text) >= missing {
		k.extend(text[:missing])
		k.flush()
		if text = text[missing:]; len(text) >= k.size {
			whole := len(text) / k.size * k.size
			k.use(text[:whole], k.at)
			k.at, text = k.at+int64(whole), text[whole:]
		}
	}
	k.extend(text)
}

func (k *cutter) extend(text []byte) {
	k.open = append(pages.Reserve(k.open, len(text), int64(min(8*(len(k.open)+len(text)), k.size))), text...)
}

// flush passes on the unfinished block.
func (k *cutter) flush() {
	k.use(k.open, k.at)
	k.at, k.open = k.at+int64(len(k.open)), k.open[:0]
}

// addAll continues the stream with each rank's piece in turn. A block goes to the rank that has
// its last byte, so a rank sends one message at most, of less than a block. Collective.
func (k *cutter) addAll(c comm.Comm, piece []byte) {
	type extent struct{ start, length int64 } // only rank 0 knows its start
	extents := comm.Gather(c, []extent{{k.at, int64(len(k.open) + len(piece))}})
	size, end := int64(k.size), extents[0][0].start
	var ownStart, ownEnd int64
	heir := 0 // the next rank in which a block ends
	for rank, theirs := range extents {
		start := end
		if end += theirs[0].length; rank == c.Rank() {
			ownStart, ownEnd = start, end
		} else if rank > c.Rank() && heir == 0 && end/size > start/size {
			heir = rank
		}
	}
	kept := max(0, len(piece)-int(ownEnd%size))
	tail := piece[kept:]
	if ownEnd/size == ownStart/size && len(k.open) > 0 { // rank 0's block is still unfinished
		k.extend(piece)
		tail, k.open = k.open, k.open[:0]
	}
	if k.mail == nil {
		k.mail = comm.NewMailbox[byte](c)
	}
	k.mail.Out[heir] = tail
	tails := k.mail.Exchange()
	k.at = ownStart / size * size
	if c.Rank() == 0 {
		k.add(piece[:kept])
		k.at = end / size * size
	}
	for _, tail := range tails {
		k.add(tail)
	}
	if c.Rank() > 0 {
		k.add(piece[:kept])
	}
}
