; F(n+3) - F(n) - 2*(F(n-1) + F(n)) = 0
(set-logic QF_NRA)
(declare-const |[F(n)]| Real)
(declare-const |[F(n-1)]| Real)
(define-fun |[F(n+1)]| () Real (+ |[F(n)]| |[F(n-1)]|))
(define-fun |[F(n+2)]| () Real (+ |[F(n+1)]| |[F(n)]|))
(define-fun |[F(n+3)]| () Real (+ |[F(n+2)]| |[F(n+1)]|))
(assert (not (= (+ |[F(n+3)]| (- |[F(n)]|) (- (* 2.0 (+ |[F(n-1)]| |[F(n)]|)))) 0.0)))
(check-sat)
