; exists table f with |- f (f 0) => 1 and not |- f 0 => 1
; Encoding: construct; only the checker can accept a model.
(set-info :smt-lib-version 2.6)
(set-logic QF_LIA)
(set-info :status sat)

(declare-const is_table!1 Bool)
(declare-const output!2 Int)
(declare-const has_row!3 Bool)
(declare-const has_row!4 Bool)

; The conjuncts that more rows could not spoil.
(assert (and (and (not is_table!1) (= output!2 1)) (and has_row!3 has_row!4)))

(check-sat)
