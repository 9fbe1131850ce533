; -F(k) + F(k) = 0
(set-logic QF_NRA)
(declare-const |[F(k)]| Real)
(assert (not (= (+ (- |[F(k)]|) |[F(k)]|) 0.0)))
(check-sat)
