//! What the trade calls each role, in English, French and German.

use super::heading::Heading;
use crate::choice::Choice;
use crate::records::{Role, Shape, TableKind};
use std::cell::RefCell;
use std::hash::BuildHasher;

/// Words by which a table says that it is an index.
pub const INDEX: &str = "index indice cpi baupreisindex preisindex baukostenindex";

/// Words by which a table says that it is one of premiums.
pub const PREMIUM: &str = "premium premiums gnpi ognpi egnpi epi gwp income prime primes assiette assiettes \
    encaissement encaissements cotisation cotisations *pramie *praemie *beitrag";

/// The parts of one loss, or of one risk's value.
pub const SECTIONS: &str = "damage interruption building buildings contents stock machinery pd md bi dommages \
    exploitation batiment batiments contenu pe sach bu betriebsunterbrechung sachschaden fbu einrichtung vorrate \
    marchandises gebaude inhalt";

/// The score of a header that is the role's own name.
pub const OWN_NAME: u32 = 3000;
/// The least score of a header that is a synonym and nothing more.
pub const EXACT: u32 = 1000;

/// Synonyms, the surest first, without spaces or accents. One marked `=` must be the whole header; one marked `*` may
/// be part of a word, as German compounds need.
fn synonyms(role: Role, kind: TableKind) -> &'static str {
    match role {
        Role::Loss if kind == TableKind::Premiums => {
            "incurredlosses incurredclaims lossesincurred claimsincurred =losses =incurred"
        }
        Role::Policy if kind == TableKind::Profile => "policyid policynumber policyno policyref polnumber",
        Role::Count if kind == TableKind::Claims => {
            "numberofclaims noofclaims claimcount numberofrisks noofrisks numberoflosses"
        }
        Role::Insured => "insuredname nameofinsured originalinsured policyholder =assured =name =risk",
        Role::Cause => "causeofloss losscause peril cause =losstype =typeofloss",
        Role::Event => {
            "catevent catcode eventname eventid eventcode eventno eventnumber eventref catastrophe =cat =catname"
        }
        Role::Description => "description circumstances narrative =details =lossdetails",
        Role::Paid => PAID,
        Role::Outstanding => OUTSTANDING,
        Role::PolicyPremium => "policypremium premiumofthepolicy premiumofpolicy",
        Role::FacAttachment => {
            "facattachment facultativeattachment facretention facultativeretention facexcess facdeductible facxs"
        }
        Role::FacLimit => "faclimit facultativelimit",
        Role::FacShare => "facshare facultativeshare facplaced",
        Role::Loss if kind == TableKind::Scenarios => "loss losses claims sinistres schaden",
        Role::Loss if kind == TableKind::Policies => {
            "claimamount claimcost claimcst0 totalcost incurred lossamount chargetotale schadenaufwand =cost =losses \
             =payment =payments =charge =cout =amount"
        }
        Role::SumInsured if matches!(kind, TableKind::Policies | TableKind::Scored) => {
            "suminsured tsi tiv totalinsuredvalue insuredvalue capitalassure sommeassuree versicherungssumme mpl eml \
             pml =si"
        }
        Role::Year if TableKind::TARIFF.contains(&kind) => {
            "underwritingyear uwyear uwy uy policyyear zeichnungsjahr exercice =annee =jahr"
        }
        Role::Line if kind == TableKind::Scenarios => "=lineofbusiness =lob =branche =sparte =class =segment",
        Role::Line => "lineofbusiness lob branche sparte =name =class =segment =portfolio",
        Role::Result => "expectedresult result resultat ergebnis profit =return =margin",
        Role::Capital => "=riskcapital =standalonecapital =scr =kapital =capital1",
        Role::Min => "minfactor minscale mindelta lowerbound minimum =lower",
        Role::Max => "maxfactor maxscale maxdelta upperbound maximum =upper",
        Role::Delay => "paymentdelay duration",
        Role::CatTreaty => "cattreaty catastrophetreaty =treaty",
        Role::Group => "tiedgroup =groupe =gruppe =tie",
        Role::SameWay => "samedirection memesens gleicherichtung =direction",
        Role::CostOfChange => "changecost coutduchangement",
        Role::MarginDecay => "fallinmargin",
        Role::Scenario => "scenario szenario simulation =sim =trial =iteration =year =run",
        Role::Attritional => "attritional attritionalloss attritionnel",
        Role::Large => "largeloss largelosses large graves",
        Role::Cat => "catloss catlosses catastrophe cat",
        Role::Expenses => "expenses expense frais kosten",
        Role::PremiumNet => "netpremium",
        Role::LossNet => "netloss netlosses",
        Role::AttritionalNet => "netattritional attritionallossnet netattritionalloss",
        Role::LargeNet => "netlarge largelossnet netlargeloss",
        Role::CatNet => "netcat catlossnet netcatloss catastrophenet",
        Role::ExpensesNet => "netexpenses",
        Role::Policy => "policyid policynumber policyno idpol numeropolice vertragsnummer =police =contract =id",
        Role::Exposure => "policyyears earnedexposure exposition jahreseinheiten =expo =insured =duration",
        Role::Count => {
            "claimcount claimnb numclaims nclaims numberofclaims nbsinistres nombredesinistres schadenanzahl =claims"
        }
        Role::Turnover => "turnover chiffredaffaires umsatz =revenue",
        Role::ReportYear => {
            "yearreported reportingyear reportdate datereported reported notified anneededeclaration meldejahr"
        }
        Role::ClaimNumber => {
            "claimnumber claimno claimnr claimnum claimid claimref claimreference lossnumber lossno lossid lossref \
             schadennummer schadennr numerodesinistre numerosinistre nosinistre nsinistre ndesinistre \
             referencesinistre numerodedossier ndossier nodossier fileno filenumber fileref aktenzeichen schadenid \
             =reference =ref =dossier"
        }
        Role::Location => {
            "locationnumber locationno locationid locnumber locid riskid risknumber riskno standortnummer standortnr \
             risikonummer numerodesite numeroderisque =location =site =standort"
        }
        Role::Valuation => {
            "valuationdate valuation evaluationdate evaluation asat asof stichtag bewertungsdatum datedarrete arrete \
             datedevaluation datedesituation developmentyear devyear abwicklungsjahr bilanzjahr inventaire valuedat \
             *stichtag =stand =vision =situation"
        }
        // These are told by how a column stands to the others.
        Role::Measure | Role::TreatyYear | Role::OriginalLoss | Role::EstimatedPremium | Role::Eml | Role::EmlShare => {
            ""
        }
        Role::RateChange => {
            "ratechange ratechanges rateincrease ratemovement rarc evolutiontarifaire variationtarifaire \
             majorationtarifaire haussetarifaire *ratenanderung *tarifanderung *tarifanpassung *pramienanpassung \
             *beitragsanpassung"
        }
        Role::Date if kind == TableKind::RateChanges => {
            "effectivedate effective datedeffet gultigab date datum =from =ab"
        }
        Role::ClaimsExpenses => {
            "allocatedlossadjustmentexpense allocatedlossadjustmentexpenses alae claimsexpenses claimexpenses \
             allocatedexpenses defencecosts defensecosts legalcosts legalexpenses fraisdedefense fraisdegestion \
             *regulierungskosten *abwehrkosten =expenses =expense =frais =honoraires"
        }
        Role::Factor => {
            "ilf increasedlimitfactor increasedlimitsfactor factor factors coefficient *faktor relativity =las =lev"
        }
        Role::Status => "status statut =etat =state",
        Role::Loss => {
            "fgu fromgroundup groundup grounduploss totalincurred grossincurred incurred ultimate grossloss \
             lossamount claimamount claimcost claimcharge claimsize loss losses charge chargetotale sinistre \
             sinistres cout schadenaufwand schadenhohe schadenhoehe schadenbetrag schadensumme schadenshohe \
             gesamtschaden gesamtaufwand bruttoschaden coutglobal couttotal coutultime montantdusinistre \
             *entschadigung indemnite indemnisation aufwand schaden claim claims damage *aufwand =cost =severity \
             =evaluation =estimate =amount =montant =betrag =total =indemnity"
        }
        Role::Rate => {
            "destructionrate damageratio damagedegree lossdegree degreeofloss tauxdedestruction tauxdestruction \
             schadengrad =dr =taux"
        }
        Role::SumInsured => {
            "meansuminsured averagesuminsured avgsuminsured meansi averagesi avgsi capitalmoyen suminsured \
             sumsinsured tsi tiv si totalinsuredvalue insuredvalue insuredsum insuredamount capitalassure \
             capitauxassures sommeassuree sommesassurees valeurassuree versicherungssumme versicherungswert vs vsu \
             mpl eml pml smp hochstschaden haftungssumme declaredvalue engagement valeurenrisque sumsatrisk \
             capitauxgarantis *versicherungssumme bccov capital capitaux =coverage =value =valeur =exposure =mean \
             =average =moyenne =durchschnitt"
        }
        Role::TotalSumInsured => {
            "totalsuminsured totalsumsinsured suminsuredtotal totalsi aggregatesuminsured totalinsuredvalue tsi tiv \
             capitauxtotaux totalvalue totalvalues aggregatetiv aggregateexposure totalexposure engagementtotal \
             capitaltotal totaldescapitaux cumuldescapitaux sommedescapitaux gesamtversicherungssumme summevs \
             summeversicherungssumme =gesamtsumme"
        }
        Role::Date => {
            "lossdate dateofloss dol occurrencedate occurdate accidentdate eventdate claimdate datedesurvenance \
             datesurvenance datedusinistre datesinistre survenule dateoccurred dateofoccurrence incidentdate \
             *eintritt *ereignis *schadendatum schadendatum schadentag survenance date datum"
        }
        Role::Year => {
            "lossyear accidentyear yearofloss ay anneedesurvenance schadenjahr anfalljahr underwritingyear uwyear uwy \
             uy treatyyear policyyear zeichnungsjahr geschaftsjahr exercice year annee jahr vertragsjahr kalenderjahr \
             yearofaccount yoa zj gj versicherungsjahr treatyperiod periodfrom vertragsperiode zeitraum =yr =period \
             =periode"
        }
        Role::Premium => {
            "subjectpremium gnpi ognpi egnpi gnepi epi grosspremium earnedpremium verdientebeitrage verdienterbeitrag \
             verdientepramie verdientepramien primesacquises cotisationsacquises gwp gep premium premiums prime \
             primes assiette encaissement pramie cotisation cotisations pramien praemie bruttopramie jahrespramie \
             beitrag beitrage bruttobeitrag prem *beitrag *pramie *praemie =dwp"
        }
        Role::ExpectedLoss => {
            "expectedloss expectedlosses purepremium riskpremium primepure sinistreattendu chargeattendue \
             erwarteterschaden schadenerwartung risikopramie =el =aal"
        }
        Role::Risks => {
            "numberofrisks noofrisks riskcount locationcount risks numberofpolicies policycount policies locations \
             risques polices risiken policen vertrage anzahl nombre stuckzahl stuck *anzahl contrats count =number \
             =no =n =nb"
        }
        Role::Lower => "lower from min minimum borneinferieure borneinf untergrenze von =de =low =inf =ab",
        Role::Upper => "upper to max maximum bornesuperieure bornesup obergrenze bis jusqua =a =high =sup",
        Role::Band => "band bands range tranche tranches summenband summenklasse bandbreite interval intervalle layer",
        Role::LossRatio => "expectedlossratio lossratio elr =lr sp ratiosp sinistralite ratiosc =sc =sq schadenquote",
        Role::Deductible => {
            "deductible franchise selbstbehalt selbstbeteiligung prioritat priorite excedentde insuredretention =sb \
             =sir =ded attachmentpoint attachment excesspoint excessof inexcessof underlying =excess =xs"
        }
        Role::PolicyLimit => {
            "policylimit losslimit limitofliability lci limitecontractuelle haftungslimit layerlimit limitofindemnity \
             haftstrecke portee hochstentschadigung limitedegarantie limitedindemnite plafond *deckungssumme \
             occurrencelimit eachclaimlimit perclaimlimit montantdegarantie =limit =limits =limite =loi"
        }
        Role::ReportingThreshold => "reportingthreshold reportinglimit threshold seuil meldegrenze meldeschwelle",
        Role::Share => {
            "ourshare ourline notrepart signedline writtenline participation quotepart zeichnungsanteil beteiligung \
             coinsuranceshare partcompagnie anteil share =part"
        }
        Role::Curve => "exposurecurve curve courbe kurve exposurekurve =c",
        Role::Index => "index indice baupreisindex cpi preisindex baukostenindex =value",
        Role::Retention => "retention deductible franchise prioritat priorite selbstbehalt =x =d",
        Role::RetainedShare => "retainedshare curve courbe kurve share loss premium =g =gx =gd =y",
        Role::Cedant => "cedant cedent cedante zedent cedingcompany =company =insurer =compagnie =gesellschaft",
        Role::Class if kind == TableKind::Premiums => "class lineofbusiness lob branche sparte =classe =klasse",
        Role::Class => {
            "class lineofbusiness lob branche sparte =classe =klasse =occupancy =segment =category =categorie"
        }
        Role::Currency => "currency ccy devise monnaie wkz wahrung waehrung =cur =curr",
    }
}

/// What has been paid and what is still reserved: together they are the loss.
pub const PAID: &str =
    "paid payments reglement paye payes regle regles reglements paiements bezahlt gezahlt *zahlungen zahlung zahlungen";
pub const OUTSTANDING: &str = "outstanding os oslr reserve reserves provision provisions suspens restantapayer \
    *ruckstellung *reserve unpaid psap sap ruckstellung schadenreserve";
/// Words for the year in which a policy or a treaty began.
pub const UNDERWRITING: &str = "underwriting uw uwy uy treaty policy zeichnungsjahr vertragsjahr souscription \
    vertragsperiode versicherungsperiode *zeichnung yoa";

/// What a row of a claim states.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    Paid,
    Outstanding,
    Incurred,
}

impl Measure {
    pub fn named(cell: &str) -> Option<Self> {
        const INCURRED: &str = "incurred total aufwand gesamt charge cout encouru *aufwand";
        let heading = Heading::new(&[cell], 0);
        let lists = [(PAID, Self::Paid), (OUTSTANDING, Self::Outstanding), (INCURRED, Self::Incurred)];
        lists
            .into_iter()
            .find(|(list, _)| heading.readings[0].len() <= 2 && mentions(&heading, list))
            .map(|(_, measure)| measure)
    }

    /// Whether some cells name at least two measures, and hardly anything else.
    pub fn fill<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
        let named: Vec<Option<Self>> = cells.filter(|cell| !cell.is_empty()).take(12).map(Self::named).collect();
        let mut known = named.iter().flatten();
        5 * known.clone().count() >= 4 * named.len()
            && known.next().is_some_and(|first| known.any(|other| other != first))
    }
}

/// Words for an earlier figure, a change in one, or a part of one. Any other column comes first.
const SECONDARY: &str = "previous prior lastyear movement change ofwhich precedent precedente anterieur variation \
    dont *vorjahr davon *veranderung";

/// The four values of a location in the Open Exposure Data standard.
pub const OED_VALUES: [&str; 4] = ["buildingtiv", "othertiv", "contentstiv", "bitiv"];
/// Words that make a sum insured a band's mean.
pub const MEAN: &str = "mean average avg moyen moyenne moyens mittlere durchschnitt durchschnittliche";

/// Words that show a header to be about something else, though it holds a synonym.
fn vetoes(role: Role) -> Vec<&'static str> {
    const NOT_AN_AMOUNT: &str = "id no nr num number numero nummer ref code type status date datum year annee jahr \
                                 ratio rate taux count nb nombre anzahl currency category categ description cause";
    const EDGES: &str = "from to min max lower upper von bis band range tranche inferieure superieure";
    match role {
        Role::Loss => vec![
            NOT_AN_AMOUNT,
            PAID,
            OUTSTANDING,
            MEAN,
            "expected maximum probable mpl eml limit recourse recovery threshold",
        ],
        Role::SumInsured | Role::TotalSumInsured => vec![NOT_AN_AMOUNT, EDGES],
        Role::Premium => {
            vec![
                NOT_AN_AMOUNT,
                MEAN,
                "pure risk ceded reinstatement *satz *pramienrate *anpassung *quote *risikopramie *ruckvers",
            ]
        }
        Role::Lower | Role::Upper => vec![NOT_AN_AMOUNT, "ded deductible premium loss paid"],
        Role::Date => vec![
            "report reported repor declaration notification notified melde closed settlement trans valuation \
             inception expiry birth effet effective cloture ouverture opened *beginn *ablauf *meldedatum *buchung \
             *eingang",
        ],
        Role::Year => vec!["build built construction eng engine report reported birth development"],
        Role::Risks => vec![
            "id ref code type status date datum year claim claims sinistres schaden schaeden losses sum premium per",
        ],
        Role::Count | Role::ReportYear | Role::RateChange => Vec::new(),
        Role::Event => vec!["date limit loss amount"],
        Role::Valuation => vec![PAID, OUTSTANDING, "incurred aufwand charge amount fgu"],
        Role::Band => vec!["from to min max lower upper von bis no id"],
        _ if role.shape() == Shape::Label => vec!["rate"],
        _ => vec![NOT_AN_AMOUNT],
    }
}

/// Whether some run of consecutive words spells `term`, or a word holds one that is marked `*`.
fn spells(words: &[String], term: &str) -> bool {
    if let Some(stem) = term.strip_prefix('*') {
        return words.iter().any(|word| word.contains(stem));
    }
    (0..words.len()).filter(|from| words[*from].as_bytes().first() == term.as_bytes().first()).any(|from| {
        let mut rest = term;
        words[from..]
            .iter()
            .map_while(|word| {
                rest = rest.strip_prefix(word.as_str())?;
                Some(rest.is_empty())
            })
            .any(|done| done)
    })
}

/// Whether a header has one of the terms in `list`.
pub fn mentions(heading: &Heading, list: &str) -> bool {
    list.split_ascii_whitespace().any(|term| spells(&heading.readings[0], term))
}

pub fn is_vetoed(heading: &Heading, role: Role) -> bool {
    const PRESENT: [&str; 6] = ["todate", "currentyear", "thisyear", "lfdjahr", "laufendesjahr", "anneeencours"];
    // In "Incurred to date" the last word makes no date of it.
    let words = &heading.readings[0];
    let is_amount = role.shape() == Shape::Amount;
    let end = (1..words.len())
        .find(|at| is_amount && PRESENT.contains(&words[*at..].concat().as_str()))
        .unwrap_or(words.len());
    vetoes(role).iter().flat_map(|list| list.split_ascii_whitespace()).any(|term| spells(&words[..end], term))
}

/// How surely a header names a role: 0 for not at all.
pub fn score(heading: &Heading, role: Role, kind: TableKind) -> u32 {
    // Finding the tables of a sheet tries each header many times over.
    const MOST_KEPT: usize = 100_000;
    thread_local!(static KNOWN: RefCell<foldhash::HashMap<u64, u32>> = RefCell::default());
    let key = foldhash::quality::FixedState::default().hash_one((&heading.readings, role, kind));
    KNOWN.with_borrow_mut(|known| {
        if known.len() > MOST_KEPT {
            known.clear();
        }
        *known.entry(key).or_insert_with(|| score_afresh(heading, role, kind))
    })
}

fn score_afresh(heading: &Heading, role: Role, kind: TableKind) -> u32 {
    let vetoed = std::cell::LazyCell::new(|| kind != TableKind::RateChanges && is_vetoed(heading, role));
    let own = role.key().replace('_', "");
    let of_reading = |(depth, words): (usize, &Vec<String>)| {
        let whole = words.concat();
        let singular: Vec<String> = words
            .iter()
            .map(|word| word.strip_suffix('s').filter(|stem| stem.len() > 3).unwrap_or(word).into())
            .collect();
        // The upper row of a header such as "Loss / Paid" does not name the column alone.
        let exact_counts = depth <= 1 || !*vetoed;
        let terms = synonyms(role, kind).split_ascii_whitespace().zip(0..);
        let scores = terms.map(|(term, rank)| match term.trim_start_matches('=') {
            bare if whole == bare && exact_counts && term == bare => 2000 - rank,
            bare if whole == bare && exact_counts => EXACT + 100 - rank,
            _ if (spells(words, term) || (singular != *words && spells(&singular, term))) && !*vetoed => 900 - rank,
            _ => 0,
        });
        let best = if whole == own && exact_counts { OWN_NAME } else { scores.max().unwrap_or(0) };
        // A word that only sometimes has this meaning yields to a header that contains a sure one.
        let best = if (EXACT..=EXACT + 100).contains(&best) { best - 600 } else { best };
        if depth > 1 && best > 900 && heading.readings[1].len() > 1 { 700 } else { best }
    };
    let best = heading.readings.iter().enumerate().map(of_reading).max().unwrap_or(0);
    if best < EXACT && role.shape() == Shape::Amount && mentions(heading, SECONDARY) { best / 10 } else { best }
}

/// Whether a cell would do as the header of any of some roles.
pub fn names_any(cell: &str, roles: &[Role], kind: TableKind) -> bool {
    let heading = Heading::new(&[cell], 0);
    roles.iter().any(|role| score(&heading, *role, kind) > 0)
}

/// Whether a text has one of the terms in `list`.
pub fn says(text: &str, list: &str) -> bool {
    mentions(&Heading::new(&[text], 0), list)
}
