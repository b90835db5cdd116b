// The twins of the portable routines in sweep.go, for blocks of width 3. A vector's
// fourth lane holds whatever follows in memory, and is never stored.

#include "go_asm.h"
#include "textflag.h"

#define JOB   DI
#define ROW   R8
#define LEFT  R9
#define START R10
#define COL   R11
#define LOWER R12
#define DIAG  R13
#define X     R14
#define Y     R15
#define AT    BX  // the number of a block
#define END   CX
#define BLOCK SI  // its address

#define ENTER \
	MOVQ s+0(FP), JOB; \
	MOVQ start+8(FP), START; \
	MOVQ col+16(FP), COL; \
	MOVQ lower+24(FP), LOWER; \
	MOVQ diagonal+32(FP), DIAG; \
	MOVQ sweep_first(JOB), ROW; \
	MOVQ sweep_count(JOB), LEFT; \
	MOVQ sweep_x(JOB), X; \
	MOVQ sweep_y(JOB), Y

// FIRST goes to the row's first block, or to the label if it has none.
#define FIRST(SIZE, none) \
	MOVL (START)(ROW*4), AT; \
	MOVL 4(START)(ROW*4), END; \
	LEAQ (AT)(AT*8), AX; \
	LEAQ (LOWER)(AX*SIZE), BLOCK; \
	CMPQ AT, END; \
	JEQ  none

// READ puts the block's rows in Y3 to Y5, and the place of its column's triple in AX.
#define READ(LOAD, SIZE) \
	MOVL (COL)(AT*4), AX; \
	LEAQ (AX)(AX*2), AX; \
	LOAD (BLOCK), Y3; \
	LOAD (3*SIZE)(BLOCK), Y4; \
	LOAD (6*SIZE)(BLOCK), Y5

#define NEXT(SIZE, again) \
	ADDQ $(9*SIZE), BLOCK; \
	INCQ AT; \
	CMPQ AT, END; \
	JNE  again

#define CLEAR \
	VXORPD Y0, Y0, Y0; \
	VXORPD Y1, Y1, Y1; \
	VXORPD Y2, Y2, Y2

#define GATHER \
	VMOVUPD     (X)(AX*8), Y6; \
	VFMADD231PD Y3, Y6, Y0; \
	VFMADD231PD Y4, Y6, Y1; \
	VFMADD231PD Y5, Y6, Y2

// TOTALS adds up the lanes of Y0 to Y2, into the pair X0 and the single X2.
#define TOTALS \
	VEXTRACTF128 $1, Y0, X3; \
	VEXTRACTF128 $1, Y1, X4; \
	VEXTRACTF128 $1, Y2, X5; \
	VHADDPD      X1, X0, X0; \
	VHADDPD      X2, X2, X2; \
	VUNPCKLPD    X4, X3, X3; \
	VADDPD       X3, X0, X0; \
	VADDSD       X5, X2, X2

// COMBINE weighs Y3 to Y5 by Y10 to Y12, into Y6, with its third lane in X7.
#define COMBINE \
	VMULPD       Y3, Y10, Y6; \
	VFMADD231PD  Y4, Y11, Y6; \
	VFMADD231PD  Y5, Y12, Y6; \
	VEXTRACTF128 $1, Y6, X7

#define SCATTER(PAIR, SINGLE) \
	COMBINE; \
	VMOVUPD (Y)(AX*8), X8; \
	VMOVSD  16(Y)(AX*8), X9; \
	PAIR    X6, X8, X8; \
	SINGLE  X7, X9, X9; \
	VMOVUPD X8, (Y)(AX*8); \
	VMOVSD  X9, 16(Y)(AX*8)

#define DIAGONAL \
	LEAQ    (ROW)(ROW*8), AX; \
	VMOVUPD (DIAG)(AX*8), Y3; \
	VMOVUPD 24(DIAG)(AX*8), Y4; \
	VMOVUPD 48(DIAG)(AX*8), Y5; \
	COMBINE

TEXT ·multiplyAVX2(SB), NOSPLIT, $0-40
	ENTER

row:
	LEAQ         (ROW)(ROW*2), DX
	VBROADCASTSD (X)(DX*8), Y10
	VBROADCASTSD 8(X)(DX*8), Y11
	VBROADCASTSD 16(X)(DX*8), Y12
	CLEAR
	FIRST(8, centre)

block:
	PREFETCHT0 3072(BLOCK)
	READ(VMOVUPD, 8)
	GATHER
	SCATTER(VADDPD, VADDSD)
	NEXT(8, block)

centre:
	TOTALS
	DIAGONAL
	VADDPD  X6, X0, X0
	VADDSD  X7, X2, X2
	VMOVUPD X0, (Y)(DX*8)
	VMOVSD  X2, 16(Y)(DX*8)
	INCQ    ROW
	DECQ    LEFT
	JNE     row
	VZEROUPPER
	RET

TEXT ·relaxAVX2(SB), NOSPLIT, $0-40
	ENTER

row:
	IMUL3Q $3072, sweep_step(JOB), DX // how far ahead to fetch
	CLEAR
	FIRST(4, centre)

gather:
	PREFETCHT0 (BLOCK)(DX*1)
	READ(VCVTPS2PD, 4)
	GATHER
	NEXT(4, gather)

centre:
	TOTALS
	LEAQ         (ROW)(ROW*2), DX
	MOVQ         sweep_b(JOB), AX
	VMOVUPD      (AX)(DX*8), X8
	VMOVSD       16(AX)(DX*8), X9
	VSUBPD       X0, X8, X0
	VSUBSD       X2, X9, X2
	VPERMPD      $0x00, Y0, Y10
	VPERMPD      $0x55, Y0, Y11
	VBROADCASTSD X2, Y12
	DIAGONAL
	VMOVUPD      X6, (X)(DX*8)
	VMOVSD       X7, 16(X)(DX*8)
	VPERMPD      $0x00, Y6, Y10
	VPERMPD      $0x55, Y6, Y11
	VPERMPD      $0xaa, Y6, Y12
	FIRST(4, done)

scatter:
	READ(VCVTPS2PD, 4)
	SCATTER(VSUBPD, VSUBSD)
	NEXT(4, scatter)

done:
	ADDQ sweep_step(JOB), ROW
	DECQ LEFT
	JNE  row
	VZEROUPPER
	RET
