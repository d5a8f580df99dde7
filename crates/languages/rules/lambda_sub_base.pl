% Infers which base types are int and which real. The shape of every parameter's type must be given.
%
% Try: horntype rules solve lambda_sub_base.pl --goal "program(lambda(x, base(B), op(+, var(x), real(0.5))), T)"

:- include(lambda_sub).

delay(base_subtype(_, _)).
