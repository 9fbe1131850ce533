; L(n+2) - L(n+2) = 0
(set-logic QF_NRA)
(declare-const |[F(n-1)]| Real)
(declare-const |[F(n)]| Real)
(define-fun |[L(n+2)]| () Real (+ (* 3.0 |[F(n-1)]|) (* 4.0 |[F(n)]|)))
(assert (not (= (+ |[L(n+2)]| (- |[L(n+2)]|)) 0.0)))
(check-sat)
