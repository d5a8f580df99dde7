% Reading and writing on streams that are open already.

:- library(system, system).

nl.
nl(++stream).
write(@any).
write(++stream, @any).
writeln(@any).
writeln(++stream, @any).
writeq(@any).
writeq(++stream, @any).
print(@any).
print(++stream, @any).
write_canonical(@any).
write_canonical(++stream, @any).
write_term(@any, *options).
write_term(++stream, @any, *options).
write_length(@any, integer, *options).
format(++text).
format(++(text or {any:any}), any).
format(+sink, ++text, any).
put_char(++character).
put_char(++stream, ++character).
put_code(++character).
put_code(++stream, ++character).
put_byte(++character).
put_byte(++stream, ++character).
put(++character).
put(++stream, ++character).
tab(++evaluable).
tab(++stream, ++evaluable).
flush_output.
flush_output(++stream).
ttyflush.

get_char(?character >> atom).
get_char(++stream, ?character >> atom).
peek_char(character >> atom).
peek_char(++stream, character >> atom).
get_code(?character >> integer).
get_code(++stream, ?character >> integer).
peek_code(character >> integer).
peek_code(++stream, character >> integer).
get_byte(?character >> integer).
get_byte(++stream, ?character >> integer).
peek_byte(character >> integer).
peek_byte(++stream, character >> integer).
get0(?character >> integer).
get0(++stream, ?character >> integer).
get(character >> integer).
get(++stream, character >> integer).
skip(++character).
skip(++stream, ++character).
peek_string(++stream, ++integer, text >> string).
read(any).
read(++stream, any).
read_term(any, *options).
read_term(++stream, any, *options).
read_clause(++stream, any, *options).
read_string(++stream, ?integer, text >> string).
read_string(++stream, ++text, ++text, integer, text >> string).
read_pending_codes(++stream, any, any).
at_end_of_stream(++stream).

current_input(?stream).
current_output(?stream).
line_count(++stream, integer).
line_position(++stream, integer).
character_count(++stream, integer).
byte_count(++stream, integer).
stream_property(?stream, atom or compound).
stream_position_data(atom, any, any).
open_string(++text, stream).
open_null_stream(stream).
copy_stream_data(++stream, ++stream).
copy_stream_data(++stream, ++stream, ++integer).

:- library(readutil, read_util).

read_line_to_string(++stream, string or {end_of_file}).
read_line_to_codes(++stream, list(integer) or {end_of_file}).
read_line_to_codes(++stream, ending(integer, T), T).
read_stream_to_codes(++stream, list(integer)).
read_stream_to_codes(++stream, ending(integer, T), T).

:- library(listing, prolog_listing).

portray_clause(@any).
portray_clause(++stream, @any).
