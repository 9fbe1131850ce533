; One step of the recurrence multiplies the norm of a state by the product of the roots.
(set-logic QF_NRA)
(declare-const |[x0]| Real)
(declare-const |[x1]| Real)
(define-fun |[minor]| () Real (+ (* |[x0]| (+ |[x1]| |[x0]|)) (- (* |[x1]| |[x1]|))))
(define-fun |[minor]3| () Real (+ (* |[x1]| (+ (* 2.0 |[x1]|) |[x0]|)) (- (* (+ |[x1]| |[x0]|) (+ |[x1]| |[x0]|)))))
(assert (not (= (+ |[minor]3| |[minor]|) 0.0)))
(check-sat)
