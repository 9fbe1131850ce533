; n*2^(9*n^2) - n*2^(3*n) - (3*n*2^(9*n^2) - 3*n*2^(3*n))/3 = 0
(set-logic QF_NRA)
(declare-const |[n]| Real)
(declare-const |[2^(n*n)]| Real)
(declare-const |[2^n]| Real)
(define-fun |[2^(9*n^2)]| () Real (* |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]| |[2^(n*n)]|))
(define-fun |[2^(3*n)]| () Real (* |[2^n]| |[2^n]| |[2^n]|))
(assert (not (= (+ (* |[n]| |[2^(9*n^2)]|) (- (* |[n]| |[2^(3*n)]|)) (- (* (+ (* 3.0 |[n]| |[2^(9*n^2)]|) (- (* 3.0 |[n]| |[2^(3*n)]|))) (/ 1.0 3.0)))) 0.0)))
(check-sat)
