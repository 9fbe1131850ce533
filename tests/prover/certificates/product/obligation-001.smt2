; 2^(0+1)*prod(k, k=1..0) - 2^(0+1)*factorial(0) = 0
(set-logic QF_NRA)
(assert (not (= (+ 2.0 (- 2.0)) 0.0)))
(check-sat)
