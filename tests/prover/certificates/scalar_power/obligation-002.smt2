; (2^n*identity(r+1))[i,j] - (2^n*identity(r+1))[i,j] = 0
(set-logic QF_NRA)
(declare-const |[(2^n*identity(r+1))[i,j]]| Real)
(assert (not (= (+ |[(2^n*identity(r+1))[i,j]]| (- |[(2^n*identity(r+1))[i,j]]|)) 0.0)))
(check-sat)
