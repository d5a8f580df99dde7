% Predicates that touch files, threads or the state of the system.
% The comparison with SWI-Prolog runs these only on its own examples.

:- library(system, system).

halt :- never.
halt(+(integer or atom or compound)) :- never.
abort :- never.
repeat.

abolish(+compound).
op(++integer, ++operator_kind, +nonvar).
set_prolog_flag(+(atom or compound), +nonvar).
create_prolog_flag(+(atom or compound), +nonvar, *options).
prolog_load_context(atom, any).
source_location(atom, integer).
set_random(+compound).
garbage_collect.
sleep(++number).
with_output_to(+sink, any).
print_message_lines(++(stream or compound), any, *list(any)).

open(+nonvar, ++ {read, write, append, update}, stream).
open(+nonvar, ++ {read, write, append, update}, stream, *options).
close(++stream).
close(++stream, *options).
see(+nonvar).
seen.
tell(+nonvar).
append(+nonvar).
told.
set_input(++stream).
set_output(++stream).
set_stream(++stream, +compound).
set_stream_position(++stream, +compound).
seek(++stream, ++number, ++ {bof, current, eof}, integer).
stream_pair(stream, any, any).
get_single_char(integer).
prompt(atomic, atomic).
prompt1(++text).
exists_file(+nonvar).
exists_directory(+nonvar).
access_file(+nonvar, ++ {read, write, append, update, exist, execute, search, none}).
same_file(+nonvar, +nonvar).
delete_file(+nonvar).
rename_file(+nonvar, +nonvar).
make_directory(+nonvar).
delete_directory(+nonvar).
size_file(+nonvar, integer).
time_file(+nonvar, number >> float).
directory_files(+nonvar, list(atom)).
expand_file_name(++text, list(atom)).
absolute_file_name(+nonvar, text >> atom).
absolute_file_name(+nonvar, nonvar >> atom, nonvar >> atom).
working_directory(text >> atom, nonvar).
tmp_file(++text, text >> atom).
tmp_file_stream(atom, text, stream).
tmp_file_stream(text, stream, list(any)).
prolog_to_os_filename(text, text >> atom) :- needs(bound(1) ; bound(2)).
getenv(++text, text >> atom).
setenv(++text, ++text).
unsetenv(++text).
shell(++text).
shell(++text, integer).

thread_join(++thread).
thread_join(++thread, callable).
thread_detach(++thread).
thread_send_message(++thread, @any).
thread_send_message(++thread, @any, *options).
thread_get_message(++thread, any).
thread_get_message(++thread, any, *options).
thread_peek_message(++thread, any).
thread_property(thread, callable).
thread_statistics(++thread, ++atom, number or list(number)).
message_queue_create(handle).
message_queue_create(handle, *options).
message_queue_destroy(++thread).
mutex_create(handle).
mutex_create(handle, *options).
mutex_destroy(++handle).
mutex_lock(++handle).
mutex_trylock(++handle).
mutex_unlock(++handle).
engine_next(++handle, any).
engine_destroy(++handle).
trie_new(blob).
trie_insert(++blob, any).
trie_insert(++blob, any, any).
trie_lookup(++blob, any, any).
trie_gen(++blob, any, any).
trie_destroy(++blob).

:- library(readutil, read_util).

read_file_to_codes(+nonvar, any, *list(any)).
read_file_to_string(+nonvar, text >> string, *list(any)).
read_file_to_terms(+nonvar, any, *list(any)).

:- library(pure_input, pure_input).

stream_to_lazy_list(any, any) :- constrains.
syntax_error(any, any, any) :- never.

:- library(filesex, files_ex).

directory_file_path(atomic >> atom, atomic >> atom, atomic >> (atom or string)) :- needs(bound(2) ; bound(3)).
make_directory_path(+nonvar).
copy_file(+nonvar, +nonvar).

:- library(debug, prolog_debug).

debug(any, any, any).
debugging(any) :- test.
debug(any).
nodebug(any).

:- library(random, random).

setrand(+nonvar).
getrand(nonvar).
