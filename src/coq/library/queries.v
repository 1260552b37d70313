(** * 2. The rest of the query language

    A theorem depends on a definition here only if the theorem mentions that definition. *)

Definition rows (v : value) : table := match v with Table t => t | Int _ => [] end.

Definition has_row (v a b : value) := exists c d, In (c, d) (rows v) /\ a ≡ c /\ b ≡ d.

Definition compares op (v w : value) := exists m n, v = Int m /\ w = Int n /\ arith op m n = Some 1.

Definition functional (v : value) := exists t, v = Table t /\
  forall a b c d, In (a, b) t -> In (c, d) t -> a ≡ c -> b ≡ d.

Definition every_row (P : value -> value -> Prop) (t : table) :=
  fold_right (fun '(a, b) rest => P a b /\ rest) True t.

Fixpoint consistent (v w : value) : Prop :=
  match v, w with
  | Int m, Int n => m = n
  | Table s, Table t =>
      every_row (fun a b => forall c d, In (c, d) t -> consistent a c -> consistent b d) s
  | _, _ => False
  end.

Inductive simple_type := Integers | Arrow (A B : simple_type).

Fixpoint fits (v : value) (T : simple_type) : Prop :=
  match T, v with
  | Integers, Int _ => True
  | Arrow A B, Table t => (forall a b, In (a, b) t -> fits a A /\ fits b B) /\ consistent v v
  | _, _ => False
  end.

(** A written value such as [1 / n] may have no value, so it denotes a set of at most one value. An
    atom about such a set is [given]: the set has a member, of which the atom holds. *)
Definition partial := value -> Prop.
Declare Scope partial_scope.
Delimit Scope partial_scope with partial.
Bind Scope partial_scope with partial.
Definition given (p : partial) (P : value -> Prop) := exists v, p v /\ P v.

Definition just (v : value) : partial := eq v.
Definition calculate op (p q : partial) : partial :=
  fun v => exists m n r, p (Int m) /\ q (Int n) /\ arith op m n = Some r /\ v = Int r.
Definition one_row (p q : partial) : partial :=
  fun v => exists a b, p a /\ q b /\ v = Table [(a, b)].
Definition union (p q : partial) : partial :=
  fun v => exists s t, p (Table s) /\ q (Table t) /\ v = Table (s ++ t).
Definition join (p q : partial) : partial :=
  fun v => (exists n, p (Int n) /\ q (Int n) /\ v = Int n) \/ union p q v.
Definition choose (C : Prop) (p q : partial) : partial := fun v => C /\ p v \/ ~ C /\ q v.

Inductive counts : table -> Z -> Prop :=
| counts_none : counts [] 0
| counts_old a b t n : counts t n -> has_row (Table t) a b -> counts ((a, b) :: t) n
| counts_new a b t n : counts t n -> ~ has_row (Table t) a b -> counts ((a, b) :: t) (Z.succ n).
Definition size (p : partial) : partial := fun v => exists t n, p (Table t) /\ counts t n /\ v = Int n.

(** A family that uses itself has the value, if any, on which its unfoldings settle. *)
Definition family := list value -> partial.
Definition argument (k : nat) (arguments : list value) := nth k arguments (Int 0).
Definition instance (F : family) (ps : list partial) : partial :=
  fun v => exists arguments, Forall2 (fun p a => p a) ps arguments /\ F arguments v.
Definition recursive (body : family -> family) : family :=
  fun arguments v => exists least, forall k, (least <= k)%nat ->
    given (Nat.iter k body (fun _ _ => False) arguments) (same v).

(** ** Notation *)

Notation integer := Z (only parsing).
Coercion Int : Z >-> value.
Coercion just : value >-> partial.
Coercion Num : Z >-> term.
Coercion Var : string >-> term.

Notation "a ↦ b" := (@pair value value a b) (at level 60).
Notation "'let?' v := p 'in' P" := (given p (fun v => P)) (at level 200, v name).
Notation "F ⟪ p , .. , q ⟫" := (instance F (@cons partial p%partial .. (@cons partial q%partial nil) ..))
  (at level 1, left associativity, format "F ⟪ p ,  .. ,  q ⟫").
Notation "⦃ p ↦ q ⦄" := (one_row p q) (at level 0, p at level 59, format "⦃ p  ↦  q ⦄").
Infix "∪" := union (at level 55, right associativity).
Infix "⊔" := join (at level 55, right associativity).
Notation "'λ' x , e" := (Lam x e) (at level 200, x at level 0, right associativity) : term_scope.
Infix "@" := App (at level 20, left associativity) : term_scope.
Infix "+" := (Arith Plus) : term_scope.
Infix "-" := (Arith Minus) : term_scope.
Infix "*" := (Arith Times) : term_scope.
Infix "/" := (Arith Quotient) : term_scope.
Infix "mod" := (Arith Remainder) : term_scope.
Infix "=" := (Arith Equal) : term_scope.
Infix "<>" := (Arith Unequal) : term_scope.
Infix "<" := (Arith Less) : term_scope.
Infix "<=" := (Arith AtMost) : term_scope.
Infix ">" := (Arith Greater) : term_scope.
Infix ">=" := (Arith AtLeast) : term_scope.
Infix "+" := (calculate Plus) : partial_scope.
Infix "-" := (calculate Minus) : partial_scope.
Infix "*" := (calculate Times) : partial_scope.
Infix "/" := (calculate Quotient) : partial_scope.
Infix "mod" := (calculate Remainder) : partial_scope.
Declare Scope value_scope.
Infix "<" := (compares Less) : value_scope.
Infix "<=" := (compares AtMost) : value_scope.
Infix ">" := (compares Greater) : value_scope.
Infix ">=" := (compares AtLeast) : value_scope.

