; F(n+2) + F(n+1) - (F(n+3) - 1) - 1 = 0
(set-logic QF_NRA)
(declare-const |[F(n-1)]| Real)
(declare-const |[F(n)]| Real)
(define-fun |[F(n+2)]| () Real (+ |[F(n-1)]| (* 2.0 |[F(n)]|)))
(define-fun |[F(n+1)]| () Real (+ |[F(n-1)]| |[F(n)]|))
(define-fun |[F(n+3)]| () Real (+ |[F(n+2)]| |[F(n+1)]|))
(assert (not (= (+ |[F(n+2)]| |[F(n+1)]| (- (+ |[F(n+3)]| (- 1.0))) (- 1.0)) 0.0)))
(check-sat)
