; -sum(binomial(k,j), j=0..k) + sum(binomial(k,j), j=0..k) = 0
(set-logic QF_NRA)
(declare-const |[sum(binomial(k,j), j=0..k)]| Real)
(assert (not (= (+ (- |[sum(binomial(k,j), j=0..k)]|) |[sum(binomial(k,j), j=0..k)]|) 0.0)))
(check-sat)
