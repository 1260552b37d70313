(** * 9. Deciding a formula on known values *)

Module Formulas.
Import Order Tables Runs T.

(** ** The procedure *)

Definition row_dec (r s : row) : {r = s} + {r <> s}.
Proof.
  destruct (row_eqb r s) eqn:E; [left; now apply row_eqb_eq|right; rewrite <- row_eqb_eq; congruence].
Defined.

Definition is_functional (l : list row) :=
  forallb (fun r => forallb (fun s => if thing_eqb (fst r) (fst s) then thing_eqb (snd r) (snd s) else true) l) l.

Definition rows_of h r := match r with Numbered i => rows_at h i | _ => [] end.

(** [None] stands for a truth value that is not known. *)
Definition conjunction (a b : option bool) :=
  match a, b with Some false, _ | _, Some false => Some false | Some true, _ => b | None, _ => None end.
Definition negation := option_map negb.

Section Procedure.
Context {M} `{effects M} (D : definitions).
Variable judge : frame -> term -> thing -> option bool.

(** Values at which a claim about all values may fail. *)
Variable suspects : list plain.

Fixpoint thing_of (rs : list thing) p : M thing :=
  match p with
  | PInt n => ret (Whole n)
  | PLocal k => ret (nth k rs (Whole 0))
  | PNamed i => l <- ask (Named i) ;; match l with r :: _ => ret r | [] => stuck end
  | PTable l => l <- rows_from rs l ;; i <- gather l ;; ret (Numbered i)
  end
with rows_from rs l : M (list row) :=
  match l with
  | RNil => ret []
  | RCons a b l => x <- thing_of rs a ;; y <- thing_of rs b ;; l <- rows_from rs l ;; ret ((x, y) :: l)
  | RBase p l => r <- thing_of rs p ;; l <- rows_from rs l ;; h <- current ;; ret (rows_of h r ++ l)
  end.

Fixpoint things_of rs (l : list plain) : M (list thing) :=
  match l with [] => ret [] | p :: l => r <- thing_of rs p ;; l <- things_of rs l ;; ret (r :: l) end.

Fixpoint frame_of rs (l : list (string * plain)) : M frame :=
  match l with [] => ret [] | b :: l => r <- thing_of rs (snd b) ;; f <- frame_of rs l ;; ret ((fst b, r) :: f) end.

Definition agree r s : M bool :=
  match r, s with
  | Numbered i, Numbered j => l <- ask (Consistent i j) ;; ret (is_yes l)
  | _, _ => ret (thing_eqb r s)
  end.

Fixpoint does_fit h r T : M bool :=
  match T, r with
  | Integers, Whole _ => ret true
  | Arrow A B, Numbered i =>
      b <-? all (fun x : row => b <-? does_fit h (fst x) A ;; if b then does_fit h (snd x) B else ret false)
                (rows_at h i) ;;
      if b then agree r r else ret false
  | _, _ => ret false
  end.

Definition on_two rs a b (test : heap -> thing -> thing -> M bool) : M (option bool) :=
  x <- thing_of rs a ;; y <- thing_of rs b ;; h <- current ;; b <-? test h x y ;; ret (Some b).

Definition atom_truth rs a : M (option bool) :=
  match a with
  | Same a b => on_two rs a b (fun _ x y => ret (thing_eqb x y))
  | Below a b => on_two rs a b (fun h x y => ret (is_below h x y))
  | Compares op a b => on_two rs a b (fun _ x y => ret (existsb (thing_eqb (Whole 1)) (operate op x y)))
  | HasRow t a b =>
      r <- thing_of rs t ;; on_two rs a b (fun h x y => ret (existsb (row_eqb (x, y)) (rows_of h r)))
  | Functional t =>
      r <- thing_of rs t ;; h <- current ;;
      ret (Some (match r with Numbered i => is_functional (rows_at h i) | _ => false end))
  | Agrees a b => on_two rs a b (fun _ => agree)
  | Fits a T => r <- thing_of rs a ;; h <- current ;; b <-? does_fit h r T ;; ret (Some b)
  | Never => ret (Some false)
  | Judgement l e v => f <- frame_of rs l ;; r <- thing_of rs v ;; ret (judge f e r)
  end.

(** A datum gives a list of one [thing], or the empty list if the datum has no value. *)
Definition on_both (a b : M (list thing)) (k : thing -> thing -> M (list thing)) : M (list thing) :=
  x <- a ;; match x with r :: _ => y <- b ;; match y with s :: _ => k r s | [] => ret [] end | [] => ret [] end.

Definition made l : M (list thing) := i <- gather l ;; ret [Numbered i].

Definition united r s : M (list thing) :=
  match r, s with
  | Numbered i, Numbered j => h <- current ;; made (rows_at h i ++ rows_at h j)
  | _, _ => ret []
  end.

Fixpoint compute me rs d : M (list thing) :=
  match d with
  | Just p => r <- thing_of rs p ;; ret [r]
  | Calculate op a b => on_both (compute me rs a) (compute me rs b) (fun r s => ret (operate op r s))
  | OneRow a b => on_both (compute me rs a) (compute me rs b) (fun r s => made [(r, s)])
  | Union a b => on_both (compute me rs a) (compute me rs b) united
  | Join a b =>
      on_both (compute me rs a) (compute me rs b) (fun r s =>
        match r with Whole _ => ret (if thing_eqb r s then [r] else []) | _ => united r s end)
  | Choose c a b =>
      o <- truth me rs c ;;
      match o with Some true => compute me rs a | Some false => compute me rs b | None => stuck end
  | Size a =>
      l <- compute me rs a ;; h <- current ;;
      ret (match l with
           | Numbered i :: _ => [Whole (Z.of_nat (List.length (nodup row_dec (rows_at h i))))]
           | _ => []
           end)
  | Family f l => o <- compute_all me rs l ;; match o with Some l => ask (Instance f l) | None => ret [] end
  | Itself l => o <- compute_all me rs l ;; match o with Some l => ask (Instance me l) | None => ret [] end
  end
with compute_all me rs l : M (option (list thing)) :=
  match l with
  | DNil => ret (Some [])
  | DCons d l =>
      x <- compute me rs d ;;
      match x with r :: _ => o <- compute_all me rs l ;; ret (option_map (cons r) o) | [] => ret None end
  end
with truth me rs c : M (option bool) :=
  match c with
  | Atom a => atom_truth rs a
  | Not a => x <- truth me rs a ;; ret (negation x)
  | And a b =>
      x <- truth me rs a ;;
      match x with Some false => ret x | _ => y <- truth me rs b ;; ret (conjunction x y) end
  | Or a b =>
      x <- truth me rs a ;;
      match x with
      | Some true => ret x
      | _ => y <- truth me rs b ;; ret (negation (conjunction (negation x) (negation y)))
      end
  | Implies a b =>
      x <- truth me rs a ;;
      match x with
      | Some false => ret (Some true)
      | _ => y <- truth me rs b ;; ret (negation (conjunction x (negation y)))
      end
  | Iff a b =>
      x <- truth me rs a ;; y <- truth me rs b ;;
      ret (match x, y with Some x, Some y => Some (Bool.eqb x y) | _, _ => None end)
  | Given d a => l <- compute me rs d ;; match l with r :: _ => truth me (r :: rs) a | [] => ret (Some false) end
  | ForAll a =>
      fails <-? any (fun p => r <- thing_of [] p ;; x <- truth me (r :: rs) a ;;
                              ret (match x with Some false => true | _ => false end)) suspects ;;
      ret (if fails then Some false else None)
  | Pred a l => l <- things_of rs l ;; truth me l a
  end.

Definition value_step (q : question) : M (list thing) :=
  match q with
  | Named i => match entry i (tables D) with Some e => r <- thing_of [] (snd e) ;; ret [r] | None => stuck end
  | Instance f l => match entry f (families D) with Some e => compute f l (snd (snd e)) | None => stuck end
  | Consistent i j =>
      h <- current ;;
      b <-? all (fun r : row => all (fun s : row =>
                   b <-? agree (fst r) (fst s) ;; if b then agree (snd r) (snd s) else ret true)
                 (rows_at h j)) (rows_at h i) ;;
      ret (answer b)
  | _ => stuck
  end.
End Procedure.

(** ** The procedure's soundness *)

Definition Decides (P : Prop) (o : option bool) :=
  match o with Some true => P | Some false => ~ P | None => True end.

Lemma decides_iff (P : Prop) b : (b = true <-> P) -> Decides P (Some b).
Proof. destruct b; cbn; intuition congruence. Qed.

Definition no_closures := {| closure_number _ _ := xH; closure_at _ := None |}.

Section Proof.
Variables (h : heap) (D : definitions) (judge : frame -> term -> thing -> option bool) (suspects : list plain).
Hypothesis judge_sound : forall f ρ e r v, Frame h f ρ -> Is h r v -> Decides (ρ ⊢ e ⇒ v) (judge f e r).

Definition Gives (p : partial) l :=
  match l with [] => forall v, ~ p v | r :: _ => (exists v, p v) /\ forall v, p v -> Is h r v end.

Definition Are := Forall2 (Is h).

Lemma gives_just r v l : Is h r v -> Gives (just v) (r :: l).
Proof. split; [now exists v|now intros ? <-]. Qed.

Lemma rows_of_spec r v : Is h r v -> Rows h (rows_of h r) (rows v).
Proof. intros I. inversion I; subst; [easy|now apply Is_rows]. Qed.

Lemma Is_found l t i : Rows h l t -> find h l = Some i -> Is h (Numbered i) (Table t).
Proof. intros [] ?. now apply (is_table h l). Qed.

Lemma counts_spec t : forall l, Rows h l t ->
  counts t (Z.of_nat (List.length (nodup row_dec l))) /\
  forall n, counts t n -> n = Z.of_nat (List.length (nodup row_dec l)).
Proof.
  assert (L : forall l m, Rows h l t -> Rows h m t -> (List.length (nodup row_dec l) <= List.length (nodup row_dec m))%nat).
  { intros l m R S. apply NoDup_incl_length; [apply NoDup_nodup|]. intros [x y]. rewrite !nodup_In. intros I.
    destruct (proj2 R x y I) as (a & b & _ & X & Y).
    now apply (has_row_spec h m t x y a b), (has_row_spec h l t x y a b). }
  intros l R. enough (exists m, Rows h m t /\ let k := Z.of_nat (List.length (nodup row_dec m)) in
                                counts t k /\ forall n, counts t n -> n = k) as (m & S & K).
  { now rewrite (Nat.le_antisymm _ _ (L l m R S) (L m l S R)). }
  destruct R as [F _]. clear L. induction t as [|[a b] t IH].
  - exists []. repeat split; try easy; [constructor|now inversion 1].
  - destruct IH as (m & R & C & U); [cbn in F; auto|]. destruct (F a b (in_eq _ _)) as (x & y & _ & X & Y).
    exists ((x, y) :: m). split; [exact (Rows_app h _ _ _ _ (Rows_one h _ _ _ _ X Y) R)|].
    pose proof (has_row_spec h m t x y a b R X Y) as K. cbn [nodup]. destruct (in_dec _ _ _); cbn [List.length].
    + split; [apply counts_old; tauto|inversion 1; auto; tauto].
    + rewrite Nat2Z.inj_succ. split; [apply counts_new; tauto|inversion 1; [tauto|f_equal; auto]].
Qed.

Section Known.
Variables (known : question -> option (list thing)) (me : positive) (self : family).
Local Notation Checked := (checking h no_closures false known).

Definition Right q l :=
  match q with
  | Named i => Gives (just (table_at D i)) l
  | Instance f rs => forall vs, Are rs vs -> Gives (family_at D f vs) l /\ (f = me -> Gives (self vs) l)
  | Consistent i j => forall v w, Is h (Numbered i) v -> Is h (Numbered j) w -> Decides (consistent v w) (Some (is_yes l))
  | _ => True
  end.

Hypothesis known_right : forall q l, known q = Some l -> Right q l.

Lemma plain_sound rs vs : Are rs vs ->
  (forall p r, @thing_of _ Checked rs p = Some r -> Is h r (value_of D vs p)) /\
  (forall p l, @rows_from _ Checked rs p = Some l -> Rows h l (table_of D vs p)).
Proof.
  intros A. apply plain_induction.
  - intros n r [= <-]. constructor.
  - intros k r [= <-]. revert k. induction A; intros [|k]; [constructor|constructor|easy|apply IHA].
  - intros i r H. cbn in H. peel H. apply known_right in E. destruct x; peel H. now apply E.
  - intros p IH r H. change (Is h r (Table (table_of D vs p))). cbn [thing_of] in H.
    fold (@rows_from _ Checked) in H. peel H. eauto using Is_found.
  - now intros l [= <-].
  - intros a IHa b IHb p IH l H. cbn [rows_from] in H. fold (@rows_from _ Checked) (@thing_of _ Checked) in H. peel H.
    exact (Rows_app h _ _ _ _ (Rows_one h _ _ _ _ (IHa _ eq_refl) (IHb _ eq_refl)) (IH _ eq_refl)).
  - intros a IHa p IH l H. cbn [rows_from] in H. fold (@rows_from _ Checked) (@thing_of _ Checked) in H. peel H.
    exact (Rows_app h _ _ _ _ (rows_of_spec _ _ (IHa _ eq_refl)) (IH _ eq_refl)).
Qed.

Lemma thing_sound {rs vs p r} : Are rs vs -> @thing_of _ Checked rs p = Some r -> Is h r (value_of D vs p).
Proof. intros A. now apply plain_sound. Qed.

Lemma agree_sound {r s v w b} : @agree _ Checked r s = Some b -> Is h r v -> Is h s w -> Decides (consistent v w) (Some b).
Proof.
  intros H R S. inversion R; inversion S; subst; unfold agree in H; peel H; try easy.
  - apply decides_iff, Z.eqb_eq.
  - now apply (known_right _ _ E).
Qed.

Lemma fit_sound T : forall r v b, @does_fit _ Checked h r T = Some b -> Is h r v -> Decides (fits v T) (Some b).
Proof.
  induction T as [|A IHA B IHB]; intros r v b H R; inversion R; subst; cbn [does_fit] in H; peel H; try easy.
  destruct (Is_rows _ _ _ R) as [F K]. apply all_spec in E. destruct x.
  - pose proof (agree_sound H R R) as C. destruct b; [split; auto|now intros [_ ?]].
    intros a b (x & y & G%E & X & Y)%F. peel G. destruct x0; [|easy]. exact (conj (IHA _ _ _ E0 X) (IHB _ _ _ G Y)).
  - peel H. destruct E as ([x y] & (a & b & I & X & Y)%K & G). intros [[]%(fun H => H a b I) _]. peel G.
    destruct x0; [now apply (IHB _ _ _ G Y)|now apply (IHA _ _ _ E X)].
Qed.

Lemma on_two_sound {rs vs} a b test o (P : value -> value -> Prop) : Are rs vs ->
  @on_two _ Checked rs a b test = Some o ->
  (forall x y v w t, Is h x v -> Is h y w -> test h x y = Some t -> Decides (P v w) (Some t)) ->
  Decides (P (value_of D vs a) (value_of D vs b)) o.
Proof. unfold on_two. intros A H K. peel H. eauto using thing_sound. Qed.

Lemma functional_spec i t : Is h (Numbered i) (Table t) -> is_functional (rows_at h i) = true <-> functional (Table t).
Proof.
  intros [F B]%Is_rows. unfold is_functional. rewrite forallb_forall. split.
  - intros H. exists t. split; auto. intros a b c d (x & y & I%H & ? & ?)%F (x' & y' & J & ? & ?)%F S.
    rewrite forallb_forall in I. apply I in J. cbn in J. rewrite <- (same_spec h x x') in S by easy.
    rewrite S in J. now apply (same_spec h y y').
  - intros (? & [= <-] & H) [x y] (a & b & ? & ? & ?)%B. apply forallb_forall. intros [x' y'] (c & d & ? & ? & ?)%B.
    cbn. destruct (thing_eqb x x') eqn:S; auto. rewrite (same_spec h x x' a c) in S by easy.
    apply (same_spec h y y' b d); eauto.
Qed.

Lemma atom_sound rs vs a o : Are rs vs -> @atom_truth _ Checked judge rs a = Some o -> Decides (atom_meaning D vs a) o.
Proof.
  intros A H. destruct a; cbn [atom_truth atom_meaning] in *; peel H;
    try (apply (on_two_sound _ _ _ _ _ A H); intros y z v w c Y Z K; peel K); try apply (thing_sound A) in E.
  - now apply decides_iff, (same_spec h).
  - now apply decides_iff, below_spec.
  - apply decides_iff. rewrite existsb_exists. split.
    + intros (r & (m & n & k & -> & -> & ? & ->)%operate_spec & [= <-]%thing_eqb_eq). invert Y. invert Z. now exists m, n.
    + intros (m & n & -> & -> & K). invert Y. invert Z. exists (Whole 1). cbn [operate]. rewrite K. cbn. auto.
  - apply decides_iff. rewrite existsb_exists.
    etransitivity; [|exact (has_row_spec h _ _ y z v w (rows_of_spec _ _ E) Y Z)].
    split; [now intros (r & ? & <-%row_eqb_eq)|exists (y, z); now rewrite row_eqb_eq].
  - destruct (value_of D vs t); inversion E; subst; [now intros (? & ? & _)|now apply decides_iff, functional_spec].
  - exact (agree_sound K Y Z).
  - eauto using fit_sound.
  - easy.
  - apply judge_sound; [|exact (thing_sound A E0)]. clear E0. revert x E.
    induction innermost_first as [|b l IH]; intros f H; cbn [frame_of] in H; peel H; intros y; [easy|].
    cbn. unfold update. destruct (String.eqb y (fst b)); [exact (thing_sound A E)|now apply IH].
Qed.

Lemma on_both_sound (p q : partial) (R : value -> value -> value -> Prop) (both : partial) a b k l :
  @on_both _ Checked a b k = Some l ->
  (forall x, a = Some x -> Gives p x) -> (forall y, b = Some y -> Gives q y) ->
  (forall u, both u <-> exists v w, p v /\ q w /\ R v w u) ->
  (forall r s v w, k r s = Some l -> Is h r v -> Is h s w -> Gives (R v w) l) -> Gives both l.
Proof.
  unfold on_both. intros H P Q B K. peel H. specialize (P _ eq_refl).
  destruct x as [|r]; peel H; [intros u (v & w & ? & _)%B; now apply (P v)|]. specialize (Q _ eq_refl).
  destruct x0 as [|s]; peel H; [intros u (v & w & _ & ? & _)%B; now apply (Q w)|].
  destruct P as [[v V] P], Q as [[w W] Q]. specialize (fun v w V W => K r s v w H (P v V) (Q w W)). destruct l.
  - intros u (v' & w' & V' & W' & ?)%B. now apply (K v' w' V' W' u).
  - split; [destruct (K v w V W) as [[u ?] _]; exists u; apply B; eauto|].
    intros u (v' & w' & V' & W' & ?)%B. now apply (K v' w' V' W').
Qed.

Lemma made_sound l t o : @made _ Checked l = Some o -> Rows h l t -> Gives (fun u => u = Table t) o.
Proof. unfold made. intros H R. peel H. split; [eauto|intros ? ->; eauto using Is_found]. Qed.

Lemma gives_iff (p q : partial) l : (forall v, p v <-> q v) -> Gives p l -> Gives q l.
Proof. destruct l; cbn; firstorder. Qed.

Lemma united_sound r s v w l : @united _ Checked r s = Some l -> Is h r v -> Is h s w -> Gives (v ∪ w) l.
Proof.
  unfold united. intros K V W. inversion V; inversion W; subst; peel K; try (now intros u (? & ? & ? & ? & _)).
  eapply made_sound in K; [|apply Rows_app; apply Is_rows; eassumption]. revert K. apply gives_iff.
  split; [intros ->; now exists t, t0|now intros (? & ? & [= <-] & [= <-] & ?)].
Qed.

Definition GiveAll (ps : list partial) o :=
  let P := Forall2 (fun (p : partial) a => p a) ps in
  match o with None => forall vs, ~ P vs | Some rs => (exists vs, P vs) /\ forall vs, P vs -> Are rs vs end.

Lemma instance_sound (F : family) ps f o l : GiveAll ps o ->
  match o with Some rs => known (Instance f rs) | None => Some [] end = Some l ->
  (forall rs vs, known (Instance f rs) = Some l -> Are rs vs -> Gives (F vs) l) -> Gives (instance F ps) l.
Proof.
  intros G H K. destruct o as [rs|]; [|peel H; intros v (vs & ? & _); now apply (G vs)].
  destruct G as [[vs V] G]. specialize (fun vs V => K rs vs H (G vs V)). destruct l.
  - intros v (ws & W & ?). now apply (K ws W v).
  - split; [destruct (K vs V) as [[v ?] _]; now exists v, vs|]. intros v (ws & W & ?). now apply (K ws W).
Qed.

Local Notation computed := (@compute _ Checked judge suspects me).
Local Notation all_computed := (@compute_all _ Checked judge suspects me).
Local Notation decided := (@truth _ Checked judge suspects me).

Lemma formula_sound :
  (forall d rs vs l, Are rs vs -> computed rs d = Some l -> Gives (partial_of D self vs d) l) /\
  (forall d rs vs o, Are rs vs -> all_computed rs d = Some o -> GiveAll (partials_of D self vs d) o) /\
  (forall c rs vs o, Are rs vs -> decided rs c = Some o -> Decides (meaning D self vs c) o).
Proof.
  apply datum_induction; intros until vs; intros out A R; cbn [compute compute_all truth] in R;
    fold (@compute _ Checked judge suspects) (@compute_all _ Checked judge suspects) (@truth _ Checked judge suspects) in R;
    cbn [partial_of partials_of meaning]; fold (partial_of D) (partials_of D) (meaning D);
    peel R; try apply (H _ _ _ A) in E.
  - apply gives_just, (thing_sound A E).
  - apply (on_both_sound (partial_of D self vs a) (partial_of D self vs b) (fun v w => calculate op v w) _ _ _ _ _ R); eauto.
    + split; [intros (m & n & r & ? & ? & ?); exists m, n; repeat split; auto; now exists m, n, r|].
      intros (v & w & ? & ? & m & n & r & -> & -> & ?). now exists m, n, r.
    + intros r s v w [= <-] [m|] [n|]; try (now intros u (? & ? & ? & ? & ? & _)). cbn [operate].
      destruct (arith op m n) eqn:K; [split; [now exists z, m, n, z|]|]; intros u (? & ? & ? & [= <-] & [= <-] & ? & ->);
        [replace x1 with z by congruence; constructor|congruence].
  - apply (on_both_sound (partial_of D self vs a) (partial_of D self vs b) (fun v w u => u = Table [(v, w)]) _ _ _ _ _ R); eauto.
    + reflexivity.
    + eauto using made_sound, Rows_one.
  - apply (on_both_sound (partial_of D self vs a) (partial_of D self vs b) (fun v w => union v w) _ _ _ _ _ R); eauto.
    + split; [intros (s & t & ? & ? & ?); exists (Table s), (Table t); repeat split; auto; now exists s, t|].
      intros (v & w & ? & ? & s & t & -> & -> & ?). now exists s, t.
    + eauto using united_sound.
  - apply (on_both_sound (partial_of D self vs a) (partial_of D self vs b) (fun v w => v ⊔ w) _ _ _ _ _ R); eauto.
    + split.
      * intros [(n & ? & ? & ?)|(s & t & ? & ? & ?)]; do 2 eexists; (split; [|split]); eauto; [left|right]; now repeat eexists.
      * intros (v & w & ? & ? & [(n & -> & -> & ?)|(s & t & -> & -> & ?)]); [left; now exists n|right; now exists s, t].
    + intros r s v w K V W. inversion V; subst.
      * injection K as <-. destruct W as [m|]; cbn [thing_eqb]; [destruct (Z.eqb_spec n m) as [->|]|].
        -- split; [exists m; left; now exists m|now intros u [(k & [= <-] & _ & ->)|(? & ? & [=] & _)]].
        -- intros u [(k & [=] & [=] & _)|(? & ? & [=] & _)]. congruence.
        -- intros u [(k & _ & [=] & _)|(? & ? & [=] & _)].
      * generalize (united_sound _ _ _ _ _ K V W). apply gives_iff. split; [now right|now intros [(? & [=] & _)|]].
  - destruct x0; [apply (H0 _ _ _ A) in R|apply (H1 _ _ _ A) in R];
      revert R; apply gives_iff; unfold choose; cbn in E; tauto.
  - destruct x as [|[n|i|c]]; try (intros v (t & k & T & _); apply E in T; now inversion T).
    destruct E as [[v V] E]. split.
    + pose proof (E v V) as I. inversion I; subst. apply Is_rows, counts_spec in I as [C _]. eexists _, _, _. eauto.
    + intros u (t & n & [_ U]%E%Is_rows%counts_spec & ->%U & ->). constructor.
  - apply (instance_sound _ _ _ _ _ E R). intros ? ? K ?. now apply (known_right _ _ K).
  - apply (instance_sound _ _ _ _ _ E R). intros ? ? K ?. now apply (known_right _ _ K).
  - split; [now exists []|inversion 1; constructor].
  - destruct x as [|r]; peel R; [intros ws W; invert W; now apply (E y)|].
    apply (H0 _ _ _ A) in E0. destruct E as [[v V] E], x0 as [l|]; [|intros ws W; invert W; now apply (E0 l')].
    destruct E0 as [[ws W] G]. split; [exists (v :: ws); auto|inversion 1; constructor; auto; now apply G].
  - eauto using atom_sound.
  - destruct x as [[]|]; cbn in *; tauto.
  - destruct x as [[]|]; peel R; try (apply (H0 _ _ _ A) in E0; destruct x as [[]|]); cbn in *; tauto.
  - destruct x as [[]|]; peel R; try (apply (H0 _ _ _ A) in E0; destruct x as [[]|]); cbn in *; tauto.
  - destruct x as [[]|]; peel R; try (apply (H0 _ _ _ A) in E0; destruct x as [[]|]); cbn in *; tauto.
  - apply (H0 _ _ _ A) in E0. destruct x as [[]|], x0 as [[]|]; cbn in *; tauto.
  - destruct x as [|r]; [peel R; intros (v & V & _); now apply (E v)|]. destruct E as [[v V] E].
    specialize (fun v V => H0 _ _ _ (Forall2_cons _ _ (E v V) A) R).
    destruct out as [[]|]; [exists v; split; auto; now apply H0|intros (w & W & ?); now apply (H0 w W)|easy].
  - destruct x; [|easy]. apply any_spec in E as (p & _ & K).
    destruct (thing_of [] p) as [r|] eqn:S; [|easy]. destruct (truth _ _ _ (r :: rs) a) as [[[]|]|] eqn:F; try easy.
    intros every. exact (H _ _ _ (Forall2_cons _ _ (thing_sound (Forall2_nil _) S) A) F (every _)).
  - refine (H _ _ _ _ R). clear R. revert x E.
    induction l; intros x E; cbn [things_of] in E; peel E; constructor; [eauto using thing_sound|now apply IHl].
Qed.

Lemma consistent_sound i j l : @value_step _ Checked D judge suspects (Consistent i j) = Some l -> Right (Consistent i j) l.
Proof.
  intros H v w V W. cbn [value_step] in H. peel H. inversion V; inversion W; subst.
  apply Is_rows in V as [F B], W as [F' B']. apply all_spec in E. destruct x; cbn; rewrite every_row_spec.
  - intros a b (x & y & K%E%all_spec & X & Y)%F c d (x' & y' & G%K & X' & Y')%F' C. peel G.
    destruct x0; [exact (agree_sound G Y Y')|now destruct (agree_sound E0 X X')].
  - destruct E as ([x y] & (a & b & I & X & Y)%B & ([x' y'] & (c & d & J & X' & Y')%B' & G)%all_spec).
    peel G. destruct x0; [|easy]. intros C. exact (agree_sound G Y Y' (C a b I c d J (agree_sound E X X'))).
Qed.
End Known.

(** An instance that is the [n]th answer to be found is right from the [n]th unfolding on. *)
Hypothesis is_faithful : faithful D.

Definition unfolded f k : family :=
  match entry f (families D) with
  | Some (_, (true, d)) => Nat.iter k (unfolding D d) (fun _ _ => False)
  | _ => family_at D f
  end.

Lemma settles f n vs l : (forall k, (n <= k)%nat -> Gives (unfolded f k vs) l) -> Gives (family_at D f vs) l.
Proof.
  intros H. pose proof (H n (le_n n)) as N. unfold unfolded, family_at in *.
  destruct (entry f (families D)) as [[F [[] d]]|] eqn:E; auto.
  apply (entry_equal _ _ _ _ _ (proj2 is_faithful)) in E. cbn in E |- *. rewrite E. destruct l as [|r].
  - intros v (m & K). destruct (K _ (Nat.le_max_r n m)) as (u & U & _). exact (H _ (Nat.le_max_l n m) u U).
  - split.
    + destruct N as [[v V] N]. exists v, n. intros k [[u U] K]%H. exists u. eauto using Is_both.
    + intros v (m & K). destruct (K _ (Nat.le_max_r n m)) as (u & U & S).
      apply (H _ (Nat.le_max_l n m)) in U. eauto using Is_same, same_sym.
Qed.

Definition RightFrom n q l := forall me k, (n <= k)%nat -> Right me (unfolded me k) q l.

Definition learn_value q t :=
  match @value_step _ (checking h no_closures false (recall t)) D judge suspects q with
  | Some l => record q l t
  | None => t
  end.

Lemma learnt latest_first : Each (RightFrom (List.length latest_first)) (fold_right learn_value Leaf latest_first).
Proof.
  induction latest_first as [|q order IH]; [apply All_leaf|]. cbn [fold_right List.length].
  set (t := fold_right _ _ order) in *. set (n := List.length order) in *.
  assert (Each (RightFrom (S n)) t) by (intros p e I me k ?; apply (IH p e I), Nat.lt_le_incl; easy).
  assert (K : forall me k, (n <= k)%nat -> forall q l, recall t q = Some l -> Right me (unfolded me k) q l).
  { intros me k L q' l R. now apply (recall_Each _ _ _ _ IH R). }
  unfold learn_value. destruct (value_step _ _ _ _) as [l|] eqn:V; auto. apply record_Each; auto.
  intros me k L. pose proof (K me n (le_n n)) as N. destruct q as [| |i|f rs|]; try exact I.
  - cbn [value_step Right] in *. unfold table_at. destruct (entry i _) eqn:E; peel V.
    rewrite (entry_equal _ _ _ _ _ (proj1 is_faithful) E). exact (gives_just _ _ _ (thing_sound _ _ _ N (Forall2_nil _) E0)).
  - intros vs A. enough (forall k, (S n <= k)%nat -> Gives (unfolded f k vs) l) by (split; [|intros <-]; eauto using settles).
    intros [|j] J; [easy|]. cbn [value_step] in V. destruct (entry f _) as [[F [r d]]|] eqn:E; [|easy].
    apply (proj1 (formula_sound _ _ _ (K f j (le_S_n _ _ J))) _ _ _ _ A) in V.
    unfold unfolded, family_at in *. rewrite E in *. destruct r; auto.
    apply (entry_equal _ _ _ _ _ (proj2 is_faithful)) in E. cbn in E |- *. now rewrite E.
  - exact (consistent_sound _ _ _ N _ _ _ V).
Qed.
End Proof.

Definition no_judge (_ : frame) (_ : term) (_ : thing) : option bool := None.

Definition values_known h D suspects := fold_right (learn_value h D no_judge suspects) Leaf.

Definition verdict h judge suspects known c :=
  match @truth _ (checking h no_closures false (recall known)) judge suspects 1 [] c with
  | Some o => o
  | None => None
  end.

Lemma verdict_sound h D judge suspects order c : faithful D ->
  (forall f ρ e r v, Frame h f ρ -> Is h r v -> Decides (ρ ⊢ e ⇒ v) (judge f e r)) ->
  Decides (meaning D (family_at D 1) [] c) (verdict h judge suspects (values_known h D suspects order) c).
Proof.
  intros F J. unfold verdict. destruct (truth _ _ _ _ _) eqn:E; [|easy]. revert E.
  apply (formula_sound h D judge suspects J); [|constructor]. intros q l R.
  pose proof (learnt h D no_judge suspects (fun _ _ _ _ _ _ _ => I) F order) as L.
  pose proof (recall_Each _ _ _ _ L R xH _ (le_n _)) as K. destruct q; auto.
  intros vs [? _]%K. split; auto. now intros <-.
Qed.

End Formulas.

