(** * 12. What the proofs below use *)

Lemma by_running D (F : T.faithful D) suspects c :
  Search.decide D suspects c = Some true -> T.meaning D (T.family_at D 1) [] c.
Proof. intros E. pose proof (Search.decide_sound D suspects c F) as K. now rewrite E in K. Qed.

Ltac check_names := split; reflexivity.
Ltac run_tree F suspects tree :=
  refine (by_running _ F suspects tree _); vm_cast_no_check (eq_refl (Some true)).

Local Open Scope value_scope.
