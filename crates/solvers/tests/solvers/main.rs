//! Each solver faces random problems beside a brute-force oracle.

mod datalog;
mod finite;
mod unify;
