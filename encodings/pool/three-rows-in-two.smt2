; exists table t with size(t) = 3 within rows 2
; Encoding: unfold, with rows 2, depth 8.
; A model is a witness.
(set-info :smt-lib-version 2.6)
(set-logic QF_LIA)
(set-info :status unsat)

(declare-const row2.in.has1!1 Bool)
(declare-const row2.in.table!2 Bool)
(declare-const row2.out.has1!3 Bool)
(declare-const row2.out.table!4 Bool)
(declare-const row1.in.table!5 Bool)
(declare-const row1.in!6 Int)
(declare-const row2.in!7 Int)
(declare-const row1.out.table!8 Bool)
(declare-const row1.out!9 Int)
(declare-const row2.out!10 Int)
(declare-const t.has1!11 Bool)
(declare-const t.has2!12 Bool)

; Shared parts.
(define-fun $1 () Bool (not (and (or (and row1.in.table!5 (and (not row2.in.has1!1) row2.in.table!2)) (and (not row1.in.table!5) (and (not row2.in.table!2) (= (+ row1.in!6 (* (- 1) row2.in!7)) 0)))) (or (and row1.out.table!8 (and (not row2.out.has1!3) row2.out.table!4)) (and (not row1.out.table!8) (and (not row2.out.table!4) (= (+ row1.out!9 (* (- 1) row2.out!10)) 0)))))))

; The pool's rows are distinct and in order, and its values well formed.
(assert (and (not (and row2.in.has1!1 (not row2.in.table!2))) (not (and row2.out.has1!3 (not row2.out.table!4))) $1))

; The goal holds, by runs that end within the bounds.
(assert (= (+ (ite t.has1!11 1 0) (ite t.has2!12 1 0)) 3))

(check-sat)
