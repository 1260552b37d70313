; exists int n with |- (\x. x + 1) n => 3
; Encoding: literal, with rows 1, width 1.
; A model is a witness.
(set-info :smt-lib-version 2.6)
(set-logic QF_LIA)
(set-info :status sat)

(declare-const slot!1 Bool)
(declare-const lambda.has1!2 Bool)
(declare-const row1.in.table!3 Bool)
(declare-const input.has1!4 Bool)
(declare-const input.table!5 Bool)
(declare-const row1.in!6 Int)
(declare-const input!7 Int)
(declare-const row1.out.table!8 Bool)
(declare-const output.has1!9 Bool)
(declare-const output.table!10 Bool)
(declare-const row1.out!11 Int)
(declare-const output!12 Int)
(declare-const input.has1!13 Bool)
(declare-const input.table!14 Bool)
(declare-const input!15 Int)
(declare-const output.has1!16 Bool)
(declare-const output.table!17 Bool)
(declare-const output!18 Int)
(declare-const n!19 Int)

; Shared parts.
(define-fun $1 () Bool (and lambda.has1!2 (and (or (and row1.in.table!3 (and (not input.has1!4) input.table!5)) (and (not row1.in.table!3) (and (not input.table!5) (= (+ row1.in!6 (* (- 1) input!7)) 0)))) (or (and row1.out.table!8 (and (not output.has1!9) output.table!10)) (and (not row1.out.table!8) (and (not output.table!10) (= (+ row1.out!11 (* (- 1) output!12)) 0)))))))
(define-fun $2 () Bool (and lambda.has1!2 (and (or (and row1.in.table!3 (and (not input.has1!13) input.table!14)) (and (not row1.in.table!3) (and (not input.table!14) (= (+ row1.in!6 (* (- 1) input!15)) 0)))) (or (and row1.out.table!8 (and (not output.has1!16) output.table!17)) (and (not row1.out.table!8) (and (not output.table!17) (= (+ row1.out!11 (* (- 1) output!18)) 0)))))))
(define-fun $3 () Bool (and (and (or (not slot!1) $1) (or (and (not input.table!5) (and (not output.table!10) (= (+ input!7 (* (- 1) output!12)) (- 1)))) (not slot!1)) (or (not lambda.has1!2) slot!1)) (and (and $2 (and (not input.table!14) (= (+ n!19 (* (- 1) input!15)) 0))) (and (not output.table!17) (= output!18 3)))))

; The goal holds, by runs that end within the bounds.
(assert $3)

(check-sat)
