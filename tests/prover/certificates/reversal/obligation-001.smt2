; sum(sqrt(n-k), k=0..n) - sum(sqrt(n-k), k=0..n) = 0
(set-logic QF_NRA)
(declare-const |[sum(sqrt(n-k), k=0..n)]| Real)
(assert (not (= (+ |[sum(sqrt(n-k), k=0..n)]| (- |[sum(sqrt(n-k), k=0..n)]|)) 0.0)))
(check-sat)
