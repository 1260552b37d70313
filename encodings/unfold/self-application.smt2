; exists table t with |- \f. f f => {(t, 1)}
; Encoding: unfold, with rows 1, depth 8.
; A model is a witness.
(set-info :smt-lib-version 2.6)
(set-logic QF_LIA)
(set-info :status sat)

(declare-const row1.out.table!1 Bool)
(declare-const row1.out!2 Int)
(declare-const row1.in.table!3 Bool)
(declare-const t.has1!4 Bool)

; The goal holds, by runs that end within the bounds.
(assert (and (and (not row1.out.table!1) (= row1.out!2 1)) (and row1.in.table!3 t.has1!4)))

(check-sat)
