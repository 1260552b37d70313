(** * 11. Consistent environments give consistent values

    This is the conjecture of Section 2.1. No answer's proof uses it. It is the reason why two
    terms can be exchanged in a program once they agree on the values that are [coherent]. *)

Module Consistency.
Import Order.

Lemma consistent_tables s t : consistent (Table s) (Table t) <->
  forall a b c d, In (a, b) s -> In (c, d) t -> consistent a c -> consistent b d.
Proof. cbn [consistent]. rewrite every_row_spec. split; eauto. Qed.

Lemma consistent_same v : forall v' w w', v ≡ v' -> w ≡ w' -> consistent v w <-> consistent v' w'.
Proof.
  induction v as [|s IH] using value_induction; intros v' w w' V W;
    inversion V as [|? s' F B]; destruct W as [|t t' G C]; try easy.
  rewrite !consistent_tables. split; intros K.
  - intros a' b' c' d' (a & b & I & ? & ?)%B (c & d & J & ? & ?)%C. destruct (IH a b I) as [IHa IHb].
    rewrite <- (IHa a' c c'), <- (IHb b' d d') by easy. now apply K.
  - intros a b c d I (c' & d' & J & ? & ?)%G. destruct (F a b I) as (a' & b' & ? & ? & ?), (IH a b I) as [IHa IHb].
    rewrite (IHa a' c c'), (IHb b' d d') by easy. now apply K.
Qed.

Lemma consistent_below v v' w w' : v ⊑ v' -> w ⊑ w' -> consistent v' w' -> consistent v w.
Proof.
  intros [|s s' F] [|t t' G]; auto. rewrite !consistent_tables.
  intros H a b c d (a' & b' & ? & ? & ?)%F (c' & d' & ? & ? & ?)%G.
  rewrite (consistent_same a a' c c'), (consistent_same b b' d d') by easy. now apply H.
Qed.

Definition consistent_environments (ρ σ : environment) :=
  forall x v w, ρ x = Some v -> σ x = Some w -> consistent v w.

Theorem consistent_results ρ σ e v w :
  consistent_environments ρ σ -> ρ ⊢ e ⇒ v -> σ ⊢ e ⇒ w -> consistent v w.
Proof.
  revert ρ σ v w. induction e as [|op e1 IH1 e2 IH2|x|x e IH|e1 IH1 e2 IH2|e1 IH1 e2 IH2 e3 IH3]; intros ρ σ v w C V W.
  - invert V. now invert W.
  - inversion V as [|? ? ? ? m1 m2 m V1 V2| | | | |]; inversion W as [|? ? ? ? n1 n2 n W1 W2| | | | |].
    pose proof (IH1 _ _ _ _ C V1 W1). pose proof (IH2 _ _ _ _ C V2 W2). cbn in *. congruence.
  - invert V. invert W. eauto using consistent_below.
  - invert V. invert W. apply consistent_tables. intros a b c d I J K.
    apply (IH ρ⟨x := a⟩ σ⟨x := c⟩); auto. intros y u u'. unfold update.
    destruct (String.eqb y x); [congruence|apply C].
  - inversion V as [| | | |? ? ? s v2 a b ? V1 V2 I A B| |]; inversion W as [| | | |? ? ? t w2 c d ? W1 W2 J A' B'| |].
    apply (consistent_below _ _ _ _ B B'), (proj1 (consistent_tables s t) (IH1 _ _ _ _ C V1 W1) a b c d I J).
    exact (consistent_below _ _ _ _ A A' (IH2 _ _ _ _ C V2 W2)).
  - inversion V as [| | | | |? ? ? ? ? ? V1|? ? ? ? ? V1]; inversion W as [| | | | |? ? ? ? ? ? W1|? ? ? ? ? W1];
      pose proof (IH1 _ _ _ _ C V1 W1) as K; cbn in K; try congruence; eauto.
Qed.

Corollary closed_results e v w : ∅ ⊢ e ⇒ v -> ∅ ⊢ e ⇒ w -> consistent v w.
Proof. now apply consistent_results. Qed.

(** ** Values that are consistent at every level *)

Fixpoint coherent (v : value) : Prop :=
  consistent v v /\ match v with Int _ => True | Table t => every_row (fun a b => coherent a /\ coherent b) t end.

Definition coherent_environment (ρ : environment) := forall x v, ρ x = Some v -> coherent v.

Lemma coherent_int n : coherent (Int n).
Proof. now split. Qed.

Lemma coherent_table t : coherent (Table t) <->
  consistent (Table t) (Table t) /\ forall a b, In (a, b) t -> coherent a /\ coherent b.
Proof. cbn [coherent]. now rewrite every_row_spec. Qed.

Lemma coherent_update ρ x v : coherent_environment ρ -> coherent v -> coherent_environment ρ⟨x := v⟩.
Proof. intros C V y u. unfold update. destruct (String.eqb y x); [congruence|apply C]. Qed.

Lemma fits_coherent T : forall v, fits v T -> coherent v.
Proof.
  induction T as [|A IHA B IHB]; intros [n|t] F; try easy. destruct F as [R C].
  apply coherent_table. split; auto. intros a b []%R. auto.
Qed.

Lemma coherent_below v : forall w, v ⊑ w -> coherent w -> coherent v.
Proof.
  induction v as [|s IH] using value_induction; intros w L; [easy|]. inversion L as [|? t F]; subst.
  rewrite !coherent_table. intros [C R]. split; [exact (consistent_below _ _ _ _ L L C)|].
  intros a b I. destruct (F a b I) as (c & d & []%R & ? & ?), (IH a b I). eauto 6 using same_below.
Qed.

Fixpoint are_consistent v w :=
  match v, w with
  | Int m, Int n => m =? n
  | Table s, Table t =>
      forallb (fun '(a, b) => forallb (fun '(c, d) => implb (are_consistent a c) (are_consistent b d)) t) s
  | _, _ => false
  end.

Fixpoint is_coherent v :=
  match v with
  | Int _ => true
  | Table t => are_consistent v v && forallb (fun '(a, b) => is_coherent a && is_coherent b) t
  end.

Lemma all_rows (f : value * value -> bool) t : forallb f t = true <-> forall a b, In (a, b) t -> f (a, b) = true.
Proof. rewrite forallb_forall. split; [auto|intros H []; auto]. Qed.

Lemma are_consistent_spec v : forall w, are_consistent v w = true <-> consistent v w.
Proof.
  induction v as [|s IH] using value_induction; intros [|t]; try easy; [apply Z.eqb_eq|].
  rewrite consistent_tables. cbn [are_consistent]. rewrite all_rows. split; intros H a b.
  - intros c d I J. destruct (IH a b I) as [<- <-]. apply implb_true_iff, (proj1 (all_rows _ _) (H a b I) c d J).
  - intros I. apply all_rows. intros c d J. rewrite implb_true_iff. destruct (IH a b I) as [-> ->]. now apply H.
Qed.

Lemma is_coherent_spec v : is_coherent v = true <-> coherent v.
Proof.
  induction v as [|t IH] using value_induction; [easy|].
  rewrite coherent_table. cbn [is_coherent]. rewrite andb_true_iff, are_consistent_spec, all_rows.
  apply and_iff_compat_l. split; intros H a b I; specialize (H a b I); rewrite andb_true_iff in *;
    destruct H, (IH a b I) as [[] []]; auto.
Qed.

(** ** A program needs only coherent values

    A closed term may give a value that is not coherent, since a lambda's table may have a row for
    any input. But no call uses such a row, so [prune] drops it. *)

Fixpoint prune v :=
  match v with
  | Int _ => v
  | Table t => Table (filter (fun row => is_coherent (fst row)) (map (fun '(a, b) => (prune a, prune b)) t))
  end.

Lemma prune_table t : exists s, prune (Table t) = Table s /\
  forall c d, In (c, d) s <-> exists a b, In (a, b) t /\ c = prune a /\ d = prune b /\ coherent c.
Proof.
  eexists. split; [reflexivity|]. intros c d. rewrite filter_In, in_map_iff, is_coherent_spec. split.
  - intros [([a b] & [= <- <-] & ?) ?]. now exists a, b.
  - intros (a & b & ? & -> & -> & ?). split; auto. now exists (a, b).
Qed.

Lemma prune_rows s t :
  (forall a b, In (a, b) s -> exists c d, In (c, d) t /\ prune a ≡ prune c /\ prune b ≡ prune d) ->
  prune (Table s) ⊑ prune (Table t).
Proof.
  destruct (prune_table s) as (s' & -> & S), (prune_table t) as (t' & -> & T). intros H. constructor.
  intros ? ? (a & b & (c & d & ? & ? & ?)%H & -> & -> & ?)%S. exists (prune c), (prune d). split; auto.
  apply T. exists c, d. eauto 7 using coherent_below, same_below, same_sym.
Qed.

Lemma prune_same v : forall w, v ≡ w -> prune v ≡ prune w.
Proof.
  induction v as [|s IH] using value_induction; intros w H; inversion H as [|? t F B]; [constructor|].
  apply below_antisym; apply prune_rows.
  - intros a b I. destruct (F a b I) as (c & d & ? & ? & ?), (IH a b I). exists c, d. auto.
  - intros c d (a & b & I & ? & ?)%B. destruct (IH a b I). exists a, b. auto 6 using same_sym.
Qed.

Lemma prune_below v w : v ⊑ w -> prune v ⊑ prune w.
Proof.
  intros [|s t F]; [constructor|]. apply prune_rows. intros a b (c & d & ? & ? & ?)%F. exists c, d. auto using prune_same.
Qed.

Lemma prune_coherent v : coherent v -> prune v = v.
Proof.
  induction v as [|t IH] using value_induction; [easy|]. intros [_ R]%coherent_table. cbn [prune]. f_equal.
  induction t as [|[a b] t IHt]; [easy|]. destruct (IH a b (in_eq _ _)) as [IHa IHb], (R a b (in_eq _ _)) as [A B].
  cbn [map filter fst]. rewrite IHa, IHb, (proj2 (is_coherent_spec a) A), IHt by auto using in_cons. easy.
Qed.

Lemma pruned_row t a b v : In (a, b) t -> a ⊑ v -> coherent (prune v) -> In (prune a, prune b) (rows (prune (Table t))).
Proof.
  intros I L C. destruct (prune_table t) as (s & -> & S). apply S. exists a, b. eauto 6 using coherent_below, prune_below.
Qed.

Lemma pruning ρ e v : ρ ⊢ e ⇒ v -> forall σ, coherent_environment σ ->
  (forall x w, ρ x = Some w -> σ x = Some (prune w)) -> σ ⊢ e ⇒ prune v /\ coherent (prune v).
Proof.
  induction 1 as [|ρ op e1 e2 n1 n2 n _ IH1 _ IH2|ρ x v w E L|ρ x e t _ IH|ρ e1 e2 t v2 a b v _ IH1 _ IH2 I A B
                  |ρ e1 e2 e3 n v _ IH1 N _ IH2|ρ e1 e2 e3 v _ IH1 _ IH2]; intros σ C P;
    try destruct (IH1 σ C P) as [E1 C1], (IH2 σ C P) as [E2 C2].
  - split; [constructor|apply coherent_int].
  - split; [now apply eval_arith with n1 n2|apply coherent_int].
  - apply P in E. apply prune_below in L. eauto using eval_var, coherent_below.
  - destruct (prune_table t) as (s & -> & S).
    assert (R : forall c d, In (c, d) s -> coherent c /\ σ⟨x := c⟩ ⊢ e ⇒ d /\ coherent d).
    { intros ? ? (a & b & I & -> & -> & A)%S. split; auto. apply (IH a b I); [now apply coherent_update|].
      intros y w. unfold update. destruct (String.eqb y x); [congruence|apply P]. }
    assert (E : σ ⊢ Lam x e ⇒ Table s) by (constructor; now intros c d ?%R).
    split; auto. apply coherent_table. split; [|now intros c d ?%R].
    apply (consistent_results σ σ (Lam x e)); auto. intros y [] ? K; rewrite K; intros [= <-]; apply (C _ _ K).
  - apply (pruned_row _ _ _ _ I A) in C2 as J. apply prune_below in A, B. split.
    + exact (eval_app _ _ _ _ _ _ _ _ E1 E2 J A B).
    + apply (coherent_below _ _ B), (proj2 (proj1 (coherent_table _) C1) _ _ J).
  - split; auto. now apply eval_then with n.
  - split; auto. now apply eval_else.
Qed.

(** [prune] changes no integer and no coherent value. *)
Theorem coherent_result ρ e v : coherent_environment ρ -> ρ ⊢ e ⇒ v -> ρ ⊢ e ⇒ prune v /\ coherent (prune v).
Proof. intros C E. apply (pruning _ _ _ E _ C). intros x w K. now rewrite (prune_coherent _ (C _ _ K)). Qed.

(** The first term's coherent values, in coherent environments, are the second term's too. *)
Definition refines (a b : term) :=
  forall ρ v, coherent_environment ρ -> coherent v -> ρ ⊢ a ⇒ v -> ρ ⊢ b ⇒ v.

(** [replaced a b p q]: [q] is [p] with [b] for any number of its [a]s. Binders may capture. *)
Inductive replaced (a b : term) : term -> term -> Prop :=
| replaced_here : replaced a b a b
| replaced_nowhere e : replaced a b e e
| replaced_arith op p1 p2 q1 q2 :
    replaced a b p1 q1 -> replaced a b p2 q2 -> replaced a b (Arith op p1 p2) (Arith op q1 q2)
| replaced_lam x p q : replaced a b p q -> replaced a b (Lam x p) (Lam x q)
| replaced_app p1 p2 q1 q2 :
    replaced a b p1 q1 -> replaced a b p2 q2 -> replaced a b (App p1 p2) (App q1 q2)
| replaced_if p1 p2 p3 q1 q2 q3 :
    replaced a b p1 q1 -> replaced a b p2 q2 -> replaced a b p3 q3 -> replaced a b (If p1 p2 p3) (If q1 q2 q3).

Theorem refines_in_context a b p q : refines a b -> replaced a b p q -> refines p q.
Proof.
  intros R. induction 1 as [| |op p1 p2 q1 q2 _ IH1 _ IH2|x p q _ IH|p1 p2 q1 q2 _ IH1 _ IH2|p1 p2 p3 q1 q2 q3 _ IH1 _ IH2 _ IH3];
    auto; intros ρ v C V E; auto.
  - invert E. eauto using eval_arith, coherent_int.
  - invert E. constructor. intros c d I. destruct (proj2 (proj1 (coherent_table _) V) c d I). auto using coherent_update.
  - inversion E as [| | | |? ? ? t v2 c d ? E1 E2 I A B| |].
    apply coherent_result in E1 as [E1 C1], E2 as [E2 C2]; auto. rewrite <- (prune_coherent v V).
    exact (eval_app _ _ _ _ _ _ _ _ (IH1 _ _ C C1 E1) (IH2 _ _ C C2 E2) (pruned_row _ _ _ _ I A C2)
                    (prune_below _ _ A) (prune_below _ _ B)).
  - invert E; [eapply eval_then|apply eval_else]; eauto using coherent_int.
Qed.

(** A program that has a result keeps one, and keeps the same integer. *)
Corollary programs_keep_results a b p q v : refines a b -> replaced a b p q -> ∅ ⊢ p ⇒ v -> ∅ ⊢ q ⇒ prune v.
Proof. intros R P [E C]%coherent_result; [|easy]. now apply (refines_in_context _ _ _ _ R P). Qed.

End Consistency.

