; exists table t with (t, 1) in t
; Encoding: open, with depth 8 and tables of any size.
(set-info :smt-lib-version 2.6)
(set-logic UFLIA)
(set-info :status unsat)

(declare-sort Value 0)
(declare-fun row (Value Value Value) Bool)
(declare-fun is.table (Value) Bool)
(declare-fun rank (Value) Int)
(declare-fun int (Int) Value)
(declare-fun number (Value) Int)
(declare-const t!5 Value)

; Shared parts.
(define-fun $1 ((t!1 Value) (a!2 Value) (b!3 Value)) Bool (or (not (row t!1 a!2 b!3)) (and (is.table t!1) (or (not (is.table a!2)) (not (<= (+ (rank t!1) (* (- 1) (rank a!2))) 0))) (or (not (is.table b!3)) (not (<= (+ (rank t!1) (* (- 1) (rank b!3))) 0))))))

; Values are finite: a table outranks the input and output of each row.
(assert (forall ((t!1 Value) (a!2 Value) (b!3 Value)) (! ($1 t!1 a!2 b!3) :pattern ((row t!1 a!2 b!3)))))

; int(n) is an integer, and gives back n.
(assert (forall ((n!4 Int)) (! (and (not (is.table (int n!4))) (= (+ n!4 (* (- 1) (number (int n!4)))) 0)) :pattern ((int n!4)))))

; Every integer is some int(n).
(assert (forall ((a!2 Value)) (! (or (is.table a!2) (= a!2 (int (number a!2)))) :pattern ((is.table a!2)))))

; The unknowns that are tables.
(assert (is.table t!5))

; The goal holds.
(assert (and (is.table t!5) (row t!5 t!5 (int 1))))

(check-sat)
