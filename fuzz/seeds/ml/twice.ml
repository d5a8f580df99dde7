let twice = proc (f) proc (x) (f (f x)) in letrec down(n) = if iszero n then 0 else (down (n - 1)) + 1 in twice down 3
