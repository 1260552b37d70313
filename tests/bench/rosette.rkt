#lang rosette
;; The benchmark's peer: a lambda interpreter with Z, run on a symbolic argument.
;; Usage: racket rosette.rkt FUNCTION RESULT. Prints the seconds taken, leaving out start-up.
(require rosette/lib/destruct)

(struct lam (name body) #:transparent)
(struct app (function argument) #:transparent)
(struct op (apply left right) #:transparent)
(struct branch (test then else) #:transparent)
(struct closure (lam environment))

(define (interpret term environment fuel)
  (define (go part) (interpret part environment fuel))
  (destruct term
    [(lam _ _) (closure term environment)]
    [(op f a b) (f (go a) (go b))]
    [(branch test then else) (if (go test) (go then) (go else))]
    [(app f a)
     (let ([function (go f)] [argument (go a)])
       (assert (> fuel 0))
       (interpret (lam-body (closure-lam function))
                  (cons (cons (lam-name (closure-lam function)) argument) (closure-environment function))
                  (- fuel 1)))]
    [_ (if (symbol? term) (cdr (assq term environment)) term)]))

(define M (lam 'x (app 'f (lam 'v (app (app 'x 'x) 'v)))))
(define (recursive body) (app (lam 'f (app M M)) (lam 'r (lam 'n body))))
(define (recur k) (app 'r (op - 'n k)))
(define bodies
  (list (cons "fact" (branch (op = 'n 0) 1 (op * 'n (recur 1))))
        (cons "sum" (branch (op = 'n 0) 0 (op + 'n (recur 1))))
        (cons "power" (branch (op = 'n 0) 1 (op * 2 (recur 1))))
        (cons "fib" (branch (op < 'n 2) 'n (op + (recur 1) (recur 2))))))

(define arguments (current-command-line-arguments))
(define program (recursive (cdr (assoc (vector-ref arguments 0) bodies))))
(define result (string->number (vector-ref arguments 1)))
(define-symbolic n integer?)

(void (solve (assert (> n 0))))
(define start (current-inexact-milliseconds))
(let deepen ([fuel 8])
  (unless (sat? (solve (assert (and (>= n 0) (= (interpret (app program n) '() fuel) result)))))
    (deepen (quotient (* fuel 3) 2))))
(displayln (/ (- (current-inexact-milliseconds) start) 1000))
