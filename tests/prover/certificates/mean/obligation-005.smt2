; The side conditions: no integer point satisfies any line.
(set-logic QF_LIA)
(declare-const |n:0| Int)
(assert 
  (and (>= |n:0| 0) (>= (* (- 1) |n:0|) 2)))
(check-sat)
