; The side conditions: no integer point satisfies any line.
(set-logic QF_LIA)
(declare-const |n:0| Int)
(declare-const |s:1| Int)
(assert 
  (and (>= (+ (* 100 |n:0|) |s:1|) 0) (>= (* (- 1) |s:1|) (- 99)) (>= |s:1| 0) (>= (* (- 1) |n:0|) 1)))
(check-sat)
