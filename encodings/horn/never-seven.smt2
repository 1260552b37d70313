; exists int n with |- let rec double n = if n < 1 then 0 else 2 + double (n - 1) in double n => 7
; Encoding: horn; unsatisfiable if no check of the proof by induction fails.
(set-info :smt-lib-version 2.6)
(set-logic QF_LIA)
(set-info :status unsat)

(declare-const x!1 Int)
(declare-const fails!2 Bool)
(declare-const r!3 Int)
(declare-const fails!4 Bool)
(declare-const r!5 Int)
(declare-const n!6 Int)
(declare-const fails!7 Bool)

; Shared parts.
(define-fun $1 () Bool (not (<= x!1 0)))
(define-fun $2 () Bool (= (+ (* 2 x!1) (* (- 1) r!3)) 2))
(define-fun $3 () Bool (or (and (not (and (or $1 (= r!3 (- 2))) (or (<= x!1 0) $2))) (and $1 (and (or (not (<= x!1 1)) (= r!3 0)) (or (<= x!1 1) $2)))) (not fails!4)))

; A path through a body breaks an invariant that its calls keep.
(assert (or (and (<= x!1 0) (not (or (<= x!1 0) (= x!1 0)))) (not fails!2)))

; A path through a body breaks an invariant that its calls keep.
(assert $3)

; A goal holds, although its calls keep their invariants.
(assert (or (and (= r!5 7) (and (or (not (<= n!6 0)) (= r!5 0)) (or (<= n!6 0) (= (+ (* 2 n!6) (* (- 1) r!5)) 0)))) (not fails!7)))

; One of those happens.
(assert (or fails!2 fails!4 fails!7))

(check-sat)
