% What the race analysis knows of Java's library. It goes by names, since the library is seldom among the sources.

% The objects of these types are made to be run by another thread, which starts in a method of one of these names.
task_name(Name) :- ( runs_itself(Name) -> true ; memberchk(Name, ['Runnable', 'Callable', 'TimerTask']) ).

task_method(Name) :- memberchk(Name, [run, call, compute]).

% Each object of these is run once.
runs_itself(Name) :- memberchk(Name, ['Thread', 'RecursiveAction', 'RecursiveTask', 'CountedCompleter']).

% Methods that set another thread to work.
starts_thread(Name) :- ( repeats_task(Name) ; parallel(Name) ), !.
starts_thread(Name) :-
    memberchk(Name, [start, execute, submit, invokeAll, invokeAny, schedule, fork, invokeLater, runAsync, supplyAsync,
                     thenRunAsync, thenAcceptAsync, thenApplyAsync, thenComposeAsync, thenCombineAsync, handleAsync,
                     whenCompleteAsync, exceptionallyAsync]).

repeats_task(scheduleAtFixedRate).
repeats_task(scheduleWithFixedDelay).

parallel(parallel).
parallel(parallelStream).

stream_type(Name) :- memberchk(Name, ['Stream', 'IntStream', 'LongStream', 'DoubleStream']).

% Methods that run the code they are given before they return, in the same thread.
calls_back(Name) :-
    memberchk(Name, [forEach, forEachRemaining, forEachOrdered, tryAdvance, removeIf, replaceAll, sort, setAll, compute,
                     computeIfAbsent, computeIfPresent, merge, ifPresent, ifPresentOrElse, orElseGet, orElseThrow,
                     map, mapToInt, mapToLong, mapToDouble, mapToObj, flatMap, filter, peek, sorted, reduce, collect,
                     anyMatch, allMatch, noneMatch, min, max, updateAndGet, getAndUpdate, binarySearch, walkFileTree,
                     doPrivileged]).

locks(lock).
locks(lockInterruptibly).

lock_type(Name) :- memberchk(Name, ['Lock', 'ReadLock', 'WriteLock']).
