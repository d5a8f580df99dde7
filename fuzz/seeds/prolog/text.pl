#!/usr/bin/env swipl
:- set_prolog_flag(double_quotes, codes). /* é */
t('a''b\x41\\101\\u00e9\c  ', "s\z", `c`, {|html(X)||<p>|}, [], '[]', {}, f()). % end
