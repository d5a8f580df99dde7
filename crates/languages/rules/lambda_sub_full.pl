% Infers whole types.
%
% Try: horntype rules solve lambda_sub_full.pl --goal "program(lambda(f, _, apply(var(f), int(1))), T)"

:- include(lambda_sub).

delay(subtype(_, _)).
