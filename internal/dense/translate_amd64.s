#include "textflag.h"

// func rankEach(words *word, length int, out, ids *uint32, count int) bool
TEXT ·rankEach(SB), NOSPLIT, $0-41
	MOVQ words+0(FP), R8
	MOVQ length+8(FP), R9
	MOVQ out+16(FP), DI
	MOVQ ids+24(FP), SI
	MOVQ count+32(FP), R10
	XORQ CX, CX

next:
	MOVL    (SI)(CX*4), AX
	MOVL    AX, DX
	SHRL    $6, DX
	CMPQ    DX, R9
	JAE     done
	SHLQ    $4, DX
	ANDL    $63, AX
	BZHIQ   AX, (R8)(DX*1), BX
	POPCNTQ BX, BX
	ADDL    8(R8)(DX*1), BX
	MOVL    BX, (DI)(CX*4)
	INCQ    CX
	CMPQ    CX, R10
	JB      next

done:
	CMPQ  CX, R10
	SETEQ ret+40(FP)
	RET
