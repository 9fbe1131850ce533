; The side conditions: no integer point satisfies any line.
(set-logic QF_LIA)
(declare-const |n:0| Int)
(assert (or 
  (and (>= |n:0| 0) (>= (* (- 60) |n:0|) 1)) 
  (and (>= |n:0| 0) (>= (* (- 48) |n:0|) 1)) 
  (and (>= |n:0| 0) (>= (* (- 24) |n:0|) 1)) 
  (and (>= |n:0| 0) (>= (* (- 12) |n:0|) 1)) 
  (and (>= |n:0| 0) (>= (* (- 6) |n:0|) 1)) 
  (and (>= |n:0| 0) (>= (* (- 3) |n:0|) 1))))
(check-sat)
