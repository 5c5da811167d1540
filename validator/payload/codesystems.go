package payload

const codeSystemBase = "https://fhir.nhs.uk/CodeSystem/"

// codeSystem is a BaRS code system.
type codeSystem struct {
	name  string
	codes []string
	// disputed codes are not in the system, but the guide and its examples use them.
	disputed []string
	// open is true when codes is not the whole list, so that only a slip for one of them is a fault.
	open bool
}

var codeSystems = [...]codeSystem{
	{name: "message-events-bars", codes: []string{
		"servicerequest-request", "servicerequest-response", "booking-request", "booking-response",
	}},
	{name: "message-reason-bars", codes: []string{"new", "update", "delete"}},
	{name: "agency-types-bars", codes: []string{"CI", "DI", "FI", "FHI", "RI", "HI", "PI", "OSI"}},
	{name: "arp-priority-codes", codes: []string{
		"C1", "C2", "C3", "C4", "C4T", "C5", "HCP1", "HCP2", "HCP3", "HCP4", "HP4T", "IFT1", "IFT2", "IFT3", "IFT4",
	}},
	{name: "bars-broker-priority-status", codes: []string{"2WW", "U", "R"}},
	{name: "bars-broker-referral-letter-status", codes: []string{"NEED_TO_ADD_LATER", "NOT_INTENDING_TO_ADD"}},
	{name: "consent-categories-bars", codes: []string{"DRC"}},
	{name: "dos-rejected-reasons-bars", codes: []string{"21", "22", "23", "24", "26", "27", "31", "32", "40", "41", "42", "99"}},
	{name: "flag-categories-bars", codes: []string{"SG", "SS", "RS", "RA", "IR", "RC", "RT", "AC", "API", "CW"}},
	{name: "household-composition-bars", codes: []string{
		"AllHouseholdsWithoutDependentChildren", "OnePersonHouseholds", "OneFamilyHouseholds", "NoChildren",
		"NonDependentChildren", "AllHouseholdsWithDependentChildren", "OtherHouseholds", "LivesAlone",
	}},
	{name: "location-types-bars", codes: []string{"CLOC", "HLOCFR", "HLOCTO", "ILOC", "OLOC", "RLOC"}},
	{name: "reasonable-adjustment-codes-bars", codes: []string{
		"patientChoice", "adjustcommunicationforhearingsensoryimpairment", "adjustforatypicalexpressionofpain",
		"adjustforuseofcommunicationbookaid", "advocatetobepresent", "carertobepresentforallcommunication",
		"patientlikelytoalwaysrespondinthepositive", "provideappointmentreminders",
		"providewrittenremindersandadvice", "reasonableadjustmentforcommunicationnodetailprovided",
		"reasonableadjustmentforcommunicationseedetailprovided", "patientnottobeleftalone",
		"adjusttoinvolvecarersinallaspectsofcare", "lastingpowerofattorney", "additionalsupportfordischarge",
		"supportforvisualsensoryimpairment", "reasonableadjustmentforadditionalsupportseedetailprovided",
		"reasonableadjustmentforadditionalsupportnodetailprovided", "adjustforneedlephobia",
		"dislikesuniformswhitecoats", "respondstodistraction", "hasanticipatorycarecrisisplan",
		"willonlytoleratemedicationsincertainformat", "maleorfemaleonlysupport",
		"reasonableadjustmenttopersonalisationseedetailprovided",
		"reasonableadjustmenttopersonalisationnodetailprovided", "adjustforlownoisestimulus", "adjustforsingleroom",
		"wheelchairaccess", "adjustforspecialistequipment", "adjustforlowlightstimulus", "adjustminimisewaitingtimes",
		"reasonableadjustmenttoenvironmentseedetailprovided", "reasonableadjustmenttoenvironmentnodetailprovided",
		"offerfirstorlastappointment", "considerhomevisits", "providelongerappointment",
		"provideadditionaltimefordecisionmakingprocessing", "adjustforhighlevelsofanxiety",
		"considerdesensitisationforanyprocedure", "considerpreoutpatientoradmissionvisit",
		"reasonableadjustmenttoservicedeliveryseedetailprovided",
		"reasonableadjustmenttoservicedeliverynodetailprovided", "monitorforconstipation", "monitorfordehydration",
		"monitornutrition", "monitorforpressuresores", "monitorfordysphagia", "monitorforself-harm",
		"monitorforepilepsy", "reasonableadjustmentforspecificrisksseedetailprovided",
		"reasonableadjustmentforspecificrisksnodetailprovided", "reasonableadjustmentsforhealthandcareaccess",
		"doeslipread", "doesusecommunicationdevice", "doesusehearingaid", "preferredmethodofcommunicationwritten",
		"usesa citizenadvocate", "usesa legaladvocate", "usesalternativecommunicationskill",
		"usesbritishsignlanguage", "usescuedspeechtransliterator", "usesdeafblindintervener",
		"usesdeafblindmanualalphabet", "useselectronicnotetaker", "useslipspeaker", "usesmakatonsignlanguage",
		"usesmanualnotetaker", "usespersonalaudiorecordingdevicetorecordinformation",
		"usespersonalcommunicationpassport", "usessignlanguage", "usesspeechtotextreporter",
		"usestelecommunicationsdeviceforthedeaf", "britishsignlanguageinterpreterneeded",
		"hands-onsigninginterpreterneeded", "makatonsignlanguageinterpreterneeded", "needsanadvocate",
		"requiresdeafblindblockalphabetinterpreter", "requiresdeafblindcommunicatorguide",
		"requiresdeafblindhapticcommunicationinterpreter", "requiresdeafblindmanualalphabetinterpreter",
		"requireslipspeaker", "requiresmanualnotetaker", "requiressightedguide", "requiresspeechtotextreporter",
		"signsupportedenglishinterpreterneeded", "visualframesignlanguageinterpreterneeded", "requiresaudiblealert",
		"requirescontactbyemail", "requirescontactbyletter", "requirescontactbyshortmessageservicetextmessage",
		"requirescontactbytelephone", "requirescontactbytextrelay", "requirescontactviacarer", "requirestactilealert",
		"requiresvisualalert", "requireshealthcareinformationrecordingonpersonalaudiorecordingdevice",
		"requiresinformationbyemail", "requiresinformationincontractedgrade2braille", "requiresinformationineasyread",
		"requiresinformationinelectronicaudioformat", "requiresinformationinelectronicdownloadableformat",
		"requiresinformationinmakaton", "requiresinformationinmoonalphabet",
		"requiresinformationinuncontractedgrade1braille", "requiresinformationonaudiocassettetape",
		"requiresinformationoncompactdisc", "requiresinformationondigitalversatiledisc",
		"requiresinformationonuniversalserialbusmassstoragedevice", "requiresinformationverbally",
		"requiresthirdpartytoreadoutwritteninformation", "requireswritteninformationinatleast20pointsansseriffont",
		"requireswritteninformationinatleast24pointsansseriffont",
		"requireswritteninformationinatleast28pointsansseriffont",
	}},
	{name: "rejected-reasons-bars", codes: []string{"RRNA", "FC", "OTH"}},
	{name: "safeguarding-codes-bars", codes: []string{
		"836881000000105", "U", "297591000000108", "736792008", "401206008", "702953007", "702579009", "707087005",
		"881081000000100", "838481000000106", "697951004", "697950003", "697949003", "1054321000000100", "766969008",
		"415685003", "761571000000106", "449889006", "300731000000106", "878111000000109", "861931000000100",
		"713201008", "919461000000108", "700254002", "700253008", "700255001", "1076171000000100", "293161000000103",
		"416936003", "766561000000109", "417361000", "771983008", "771984002", "864491000000105", "826931000000104",
		"417427001", "417430008", "771385008", "104586100000100", "129707006", "287351000000105", "375041000000100",
		"248054003", "162596006", "162591001", "777996001",
	}},
	{name: "scene-safety-codes-bars", codes: []string{"S", "U", "UNK"}, disputed: []string{"UT"}},

	// The guide uses these two, but publishes no definition of either.
	{name: "message-category-servicerequest", codes: []string{"referral", "validation"}, open: true},
	{name: "message-reason-encounter", open: true},
	// The use cases are listed with their Applications.
	{name: "usecases-categories-bars", open: true},
	// These call themselves complete, but hold only a few examples of codes that are kept elsewhere.
	{name: "ampds-dispatch-codes", open: true},
	{name: "pathways-dx-codes", open: true},
	{name: "pathways-pathway-codes", open: true},
	{name: "pathways-sd-codes", open: true},
	{name: "pathways-sg-codes", open: true},
	{name: "response-outcome-codes", open: true},
}
