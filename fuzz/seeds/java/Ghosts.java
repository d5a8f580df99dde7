class L /*# <ghost Object d> */ {
  L /*# <d> */ n /*# guarded_by d */ = new L /*# <L.this> */ ();
  @GuardedBy("itself") L o; //# read_only
  void m(L p) /*# requires p.n, L.class */ {
    //# holds this
    /*# no_warn */ n = p;
  }
}
