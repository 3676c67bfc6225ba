#include "textflag.h"

// func lines(p unsafe.Pointer)
TEXT ·lines(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), AX
	PREFETCHT0 (AX)
	PREFETCHT0 64(AX)
	PREFETCHT0 128(AX)
	RET

// func entries(table unsafe.Pointer, size uintptr, indices unsafe.Pointer, n int)
TEXT ·entries(SB), NOSPLIT, $0-32
	MOVQ table+0(FP), AX
	MOVQ size+8(FP), BX
	MOVQ indices+16(FP), SI
	MOVQ n+24(FP), CX
	LEAQ (SI)(CX*4), SI
	NEGQ CX
	JZ   done

next:
	MOVL       (SI)(CX*4), DX
	IMULQ      BX, DX
	PREFETCHT0 (AX)(DX*1)
	INCQ       CX
	JNZ        next

done:
	RET
