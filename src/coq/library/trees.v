(** * 8. Claims as trees

    A claim is written a second time, as a tree whose [meaning] is the claim itself. The
    module has a short name because the proofs spell it out: no definition can hide [T.And]. *)

Module T.
Import Tables.

(** Values that surely exist. A local is counted from the innermost. *)
Inductive plain := PInt (n : Z) | PLocal (k : nat) | PNamed (i : positive) | PTable (l : plain_rows)
with plain_rows := RNil | RCons (a b : plain) (rest : plain_rows) | RBase (p : plain) (rest : plain_rows).

Inductive atom :=
| Same (a b : plain) | Below (a b : plain) | Compares (op : operator) (a b : plain)
| HasRow (t a b : plain) | Functional (t : plain) | Agrees (a b : plain)
| Fits (a : plain) (T : simple_type) | Never
| Judgement (innermost_first : list (string * plain)) (e : term) (v : plain).

Inductive datum :=
| Just (p : plain) | Calculate (op : operator) (a b : datum) | OneRow (a b : datum)
| Union (a b : datum) | Join (a b : datum) | Choose (c : formula) (a b : datum) | Size (a : datum)
| Family (f : positive) (l : data) | Itself (l : data)
with data := DNil | DCons (d : datum) (rest : data)
with formula :=
| Atom (a : atom) | Not (a : formula) | And (a b : formula) | Or (a b : formula)
| Implies (a b : formula) | Iff (a b : formula)
| Given (d : datum) (a : formula) | ForAll (a : formula) | Pred (a : formula) (l : list plain).

Scheme plain_mut := Induction for plain Sort Prop with rows_mut := Induction for plain_rows Sort Prop.
Combined Scheme plain_induction from plain_mut, rows_mut.
Scheme datum_mut := Induction for datum Sort Prop with data_mut := Induction for data Sort Prop
with formula_mut := Induction for formula Sort Prop.
Combined Scheme datum_induction from datum_mut, data_mut, formula_mut.

(** Each table and family that has a name, beside its tree. A flag says that a family uses itself. *)
Record definitions := Definitions {
  tables : trie (value * plain);
  families : trie (family * (bool * datum)) }.

Definition entry {A} i (t : trie A) := hd_error (get i t).

Lemma entry_equal {A B} (f g : A -> B) t i a :
  map f (entries t []) = map g (entries t []) -> entry i t = Some a -> f a = g a.
Proof.
  intros H E. apply (ext_in_map H), (All_entries t [] i). unfold entry in E.
  destruct (get i t); inversion E. apply in_eq.
Qed.

Section Meaning.
Variable D : definitions.

Definition table_at i := match entry i (tables D) with Some e => fst e | None => Int 0 end.
Definition family_at f : family :=
  match entry f (families D) with Some e => fst e | None => fun _ _ => False end.

Fixpoint value_of (vs : list value) p : value :=
  match p with
  | PInt n => Int n
  | PLocal k => argument k vs
  | PNamed i => table_at i
  | PTable l => Table (table_of vs l)
  end
with table_of vs l : table :=
  match l with
  | RNil => []
  | RCons a b l => (value_of vs a, value_of vs b) :: table_of vs l
  | RBase p l => rows (value_of vs p) ++ table_of vs l
  end.

Definition environment_of vs := fold_right (fun b ρ => ρ⟨fst b := value_of vs (snd b)⟩) ∅.

Definition atom_meaning vs a : Prop :=
  let V := value_of vs in
  match a with
  | Same a b => V a ≡ V b
  | Below a b => V a ⊑ V b
  | Compares op a b => compares op (V a) (V b)
  | HasRow t a b => has_row (V t) (V a) (V b)
  | Functional t => functional (V t)
  | Agrees a b => consistent (V a) (V b)
  | Fits a T => fits (V a) T
  | Never => False
  | Judgement l e v => environment_of vs l ⊢ e ⇒ V v
  end.

Fixpoint partial_of (self : family) vs d : partial :=
  match d with
  | Just p => just (value_of vs p)
  | Calculate op a b => calculate op (partial_of self vs a) (partial_of self vs b)
  | OneRow a b => one_row (partial_of self vs a) (partial_of self vs b)
  | Union a b => union (partial_of self vs a) (partial_of self vs b)
  | Join a b => partial_of self vs a ⊔ partial_of self vs b
  | Choose c a b => choose (meaning self vs c) (partial_of self vs a) (partial_of self vs b)
  | Size a => size (partial_of self vs a)
  | Family f l => instance (family_at f) (partials_of self vs l)
  | Itself l => instance self (partials_of self vs l)
  end
with partials_of (self : family) vs l : list partial :=
  match l with DNil => [] | DCons d l => partial_of self vs d :: partials_of self vs l end
with meaning (self : family) vs c : Prop :=
  match c with
  | Atom a => atom_meaning vs a
  | Not a => ~ meaning self vs a
  | And a b => meaning self vs a /\ meaning self vs b
  | Or a b => meaning self vs a \/ meaning self vs b
  | Implies a b => meaning self vs a -> meaning self vs b
  | Iff a b => meaning self vs a <-> meaning self vs b
  | Given d a => given (partial_of self vs d) (fun v => meaning self (v :: vs) a)
  | ForAll a => forall v, meaning self (v :: vs) a
  | Pred a l => meaning self (map (value_of vs) l) a
  end.

Definition unfolding d : family -> family := fun self vs => partial_of self vs d.

(** Each name means what its tree does. Coq sees this by unfolding each name once. *)
Definition faithful :=
  map fst (entries (tables D) []) = map (fun e => value_of [] (snd e)) (entries (tables D) []) /\
  map fst (entries (families D) []) =
  map (fun e : family * (bool * datum) =>
         let body := unfolding (snd (snd e)) in if fst (snd e) then recursive body else body (fst e))
      (entries (families D) []).
End Meaning.

(** ** Words for writing trees *)

Notation Leaf := Tables.Leaf.
Notation Node := Tables.Node.
Definition named_table (v : value) (p : plain) := (v, p).
Definition plain_family (F : family) (d : datum) := (F, (false, d)).
Definition recursive_family (F : family) (d : datum) := (F, (true, d)).
Definition unbound : list (string * plain) := [].
Definition bound l (x : string) (p : plain) := (x, p) :: l.
Definition nothing_more : list plain := [].
Definition passing (p : plain) l := p :: l.
Definition separators := map (fun n => PNamed (Z.to_pos n)).
Definition as_table := rows.
Definition as_integer v := match v with Int n => n | Table _ => 0 end.

End T.

